using Elgm.Algebra;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// The latent field's exact conditional posterior exp f(w) at one θ, beside its Gaussian N(centre, Σ), Σ = H⁻¹. It borrows
/// a <see cref="Laplace"/> workspace, and is valid until that is next used.
/// </summary>
internal sealed record ExactConditional(
    Problem Problem,
    Backend Backend,
    double[] Hyperparameters,
    LikelihoodPass Likelihood,
    LatentField.Precision Prior,
    IFactor Factor
)
{
    public required CancellationToken Cancellation { get; init; }

    public required Conditional Laplace { get; init; }

    /// <summary>f at the mode.</summary>
    public required double Top { get; init; }

    public required double[] Centre { get; init; }

    /// <summary>The Gaussian's sd of each latent value, as it is reported.</summary>
    public required double[] Deviations { get; init; }

    /// <summary>H, on its pattern.</summary>
    public required ReadOnlyMemory<double> Curvature { get; init; }

    /// <summary>Σ on that pattern, folded.</summary>
    public required double[] Covariance { get; init; }

    public SymmetricPattern Pattern => Problem.Likelihood.Pattern;

    public Simd Simd => Backend.Simd;

    /// <summary>f(w), with its gradient; not finite outside the likelihood's support.</summary>
    public double LogDensity(double[] w, Span<double> gradient)
    {
        Cancellation.ThrowIfCancellationRequested();
        return Likelihood.Expand(w, gradient, []) + Prior.Expand(w, gradient, []);
    }

    /// <summary>½xᵀHx.</summary>
    public double Energy(ReadOnlySpan<double> x) => Pattern.Form(Curvature.Span, x, x) / 2;

    /// <summary>A draw from N(0, Σ).</summary>
    public double[] Deviation(RandomStream stream)
    {
        double[] normals = SmallMatrix.Vector(Factor.Normals, _ => stream.NextNormal());
        Factor.Colour(normals);
        return normals.Length == Centre.Length ? normals : normals[..Centre.Length];
    }

    /// <summary>A copy of a latent vector, with its fixed effects as coefficients.</summary>
    public double[] Reported(ReadOnlySpan<double> latent)
    {
        double[] copy = [.. latent];
        Problem.Fixed.FromBasis(copy);
        return copy;
    }
}
