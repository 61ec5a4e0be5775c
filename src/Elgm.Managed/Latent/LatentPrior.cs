namespace Elgm.Latent;

/// <summary>The prior N(μ, Q(θ)⁻¹) of one term's latent values, on a pattern that does not change with θ.</summary>
internal abstract class LatentPrior(int size, (int Row, int Column)[] entries, double[]? mean = null)
{
    public int Size => size;

    /// <summary>The entries of Q's lower triangle that may be non-zero, each once.</summary>
    public (int Row, int Column)[] Entries => entries;

    /// <summary>μ; null for zero.</summary>
    public double[]? Mean => mean;

    /// <summary>Writes the entries of Q and gives log |Q|, which is NaN where Q does not exist.</summary>
    public abstract double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination);

    /// <summary>Writes the entries of ∂Q and gives ∂ log |Q|, in one of the term's own hyperparameters.</summary>
    public abstract double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination);
}
