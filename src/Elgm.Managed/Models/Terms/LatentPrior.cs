using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The prior N(μ, Q(θ)⁻¹) of one term's latent values, on a pattern that does not change with θ.</summary>
internal abstract class LatentPrior(int size, (int Row, int Column)[] entries, double[]? mean = null) : IDisposable
{
    public int Size => size;

    /// <summary>The entries of Q's lower triangle that may be non-zero, each once.</summary>
    public (int Row, int Column)[] Entries => entries;

    /// <summary>μ; null for zero.</summary>
    public double[]? Mean => mean;

    /// <summary>The rank of Q. If that is short, log |Q| is over the eigenvalues that are not zero.</summary>
    public virtual int Rank => size;

    /// <summary>Whether each row of Q sums to zero.</summary>
    public virtual bool IgnoresLevel => false;

    /// <summary>What holds Q's null space, or some of it.</summary>
    public virtual IReadOnlyList<Constraint> Constraints => [];

    /// <summary>The directions that are left with a density of one.</summary>
    public int FlatDirections => size - Rank - Constraints.Count;

    /// <summary>About how many of a processor's cycles all of Q's derivatives take, where that is many.</summary>
    public virtual double DerivativeCycles => 0;

    /// <summary>The whole lower triangle, by columns.</summary>
    public static (int Row, int Column)[] AllEntries(int size) =>
        [.. Enumerable.Range(0, size).SelectMany(j => Enumerable.Range(j, size - j).Select(i => (i, j)))];

    /// <summary>
    /// The object whose methods below one thread calls, and then disposes. A prior that needs a workspace copies
    /// itself.
    /// </summary>
    public virtual LatentPrior ForThread(Backend backend) => this;

    public virtual void Dispose() { }

    /// <summary>Writes the entries of Q and gives log |Q|, which is NaN where Q does not exist.</summary>
    public abstract double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination);

    /// <summary>
    /// Writes the entries of ∂Q and gives ∂ log |Q|, in one of the hyperparameters that <see cref="Precision"/> last
    /// had.
    /// </summary>
    public abstract double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination);
}
