using Elgm.Models;

namespace Elgm.Inference;

/// <summary>When the search for the latent mode may stop. The step that is left over is allowed for to first order.</summary>
/// <param name="Decrement">The squared distance from the mode, in posterior sds.</param>
/// <param name="Leeway">
/// A longer step s may be left if the likelihood's share of that, sᵀZᵀCZs, is below this: the prior's share is exactly
/// quadratic, and brings no error.
/// </param>
internal readonly record struct Tolerance(double Decrement, double Leeway = 0)
{
    // A step that is left over errs by how far it moves each predictor, and that is its share divided among the rows.
    // This much for each moves a predictor by about a thousandth.
    private const double LeewayPerRow = 1e-6;
    private const double MostLeeway = 0.1;

    /// <summary>As close as rounding allows.</summary>
    public static Tolerance Tight => new(1e-13);

    /// <summary>A thousandth of an sd.</summary>
    public static Tolerance Loose => new(1e-6);

    /// <summary>For a value of θ whose result is used by itself.</summary>
    public static Tolerance ForValues(Problem problem) =>
        Loose with
        {
            Leeway = Math.Min(MostLeeway, LeewayPerRow * problem.Work),
        };

    /// <summary>Ten times closer, for gradients that are differenced over short steps.</summary>
    public static Tolerance ForDifferences(Problem problem)
    {
        Tolerance values = ForValues(problem);
        return new(values.Decrement / 100, values.Leeway / 100);
    }
}
