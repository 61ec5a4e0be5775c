using Elgm.Models;

namespace Elgm.Inference;

/// <summary>When the search for the latent mode may stop. The step that is then left over is allowed for to first order.</summary>
/// <param name="Decrement">The squared distance from the mode, in posterior sds.</param>
/// <param name="Leeway">
/// A longer step may be left if the likelihood's share of that, sᵀZᵀCZs, is below this: the prior's share is exactly
/// quadratic, and brings no error.
/// </param>
internal readonly record struct Tolerance(double Decrement, double Leeway = 0)
{
    /// <summary>Leaves the gradient fit to be differenced over a short step.</summary>
    public static Tolerance Tight => new(1e-13);

    /// <summary>A thousandth of an sd.</summary>
    public static Tolerance Loose => new(1e-6);
}

/// <summary>How closely a fit computes each thing.</summary>
/// <param name="Search">For the latent mode, while the hyperparameters' mode and curvature are sought.</param>
/// <param name="Quadrature">For the latent mode elsewhere.</param>
/// <param name="Aim">The squared distance from the hyperparameters' mode, in posterior sds, that is aimed for.</param>
/// <param name="Acceptable">The most that is accepted when noise in the surface stops the search first.</param>
/// <param name="DifferenceStep">In sds. A central difference errs by step²/6 of the fourth derivative, which is of order one at most.</param>
internal sealed record Effort(
    Tolerance Search,
    Tolerance Quadrature,
    double Aim,
    double Acceptable,
    double DifferenceStep
)
{
    // Rows and entries of H at which one Laplace approximation takes a few milliseconds.
    private const int Large = 100_000;

    public static Effort Full { get; } = new(Tolerance.Tight, Tolerance.Loose, 1e-8, 1e-3, 0.02);

    /// <summary>
    /// For a large problem, where a step that is left over is spread over so many rows that each predictor barely moves.
    /// Such a fit also traces on a <see cref="KrigedSurface"/>.
    /// </summary>
    public static Effort Frugal { get; } = new(new(1e-6, 1e-3), new(1e-6, 0.1), 1e-3, 2e-2, 0.1);

    public static Effort For(Problem problem, FitOptions options) =>
        options.Frugal
        ?? (problem.Space.Dimension > 0 && (long)problem.DistinctRows + problem.Likelihood.Pattern.Count >= Large)
            ? Frugal
            : Full;
}
