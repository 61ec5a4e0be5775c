using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// One step in recombining the fixed effects' columns: it takes Σ weights · (the other columns) from one.
/// </summary>
/// <param name="Column">The column that changes.</param>
/// <param name="Weights">One for each column.</param>
/// <param name="Vanishes">Whether nothing is left of it, since it was aliased.</param>
internal sealed record BasisStep(int Column, double[] Weights, bool Vanishes);

/// <summary>What the data settled about one predictor's fixed effects β, apart from their priors.</summary>
/// <param name="Means">The columns' means, at which a centred prior applies; empty if there is no intercept.</param>
/// <param name="Steps">What makes XT of X. The fit works on w = T⁻¹β.</param>
internal sealed record CoefficientBasis(double[] Means, IReadOnlyList<BasisStep> Steps)
{
    /// <summary>Tᵀr, which does to w what r does to β.</summary>
    public double[] Transform(double[] row)
    {
        double[] result = [.. row];
        foreach (BasisStep step in Steps)
            result[step.Column] -= step.Weights.Dot(result);
        return result;
    }

    /// <summary>w = T⁻¹β.</summary>
    public double[] FromCoefficients(double[] beta)
    {
        double[] w = beta;
        foreach (BasisStep step in Steps)
            w = w.Plus(w[step.Column], step.Weights);
        return w;
    }

    /// <summary>Turns the arranged slots of X at the fitted rows into those of XT.</summary>
    public void Recombine(RowOrder order, List<Slot> slots, BlockScratch scratch)
    {
        foreach (BasisStep step in Steps)
        {
            double negligible = step.Vanishes ? double.PositiveInfinity : 0;
            FixedBasis.Replace(order, slots, step.Column, step.Weights, scratch, negligible);
        }
    }
}
