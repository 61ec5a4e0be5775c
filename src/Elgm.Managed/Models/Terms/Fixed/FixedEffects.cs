namespace Elgm.Models;

/// <summary>
/// A predictor's fixed effects β in one fit: their priors, and their basis w = T⁻¹β in the latent field.
/// </summary>
internal sealed class FixedEffects
{
    /// <summary>Those of the columns, and then of any thresholds.</summary>
    public required string[] Names { get; init; }

    public required ParameterPrior[] Priors { get; init; }

    /// <summary>The names of the columns that are zero or exact combinations of others.</summary>
    public required string[] Aliased { get; init; }

    public required CoefficientBasis Basis { get; init; }

    /// <summary>The number of the predictor's own columns.</summary>
    public required int Columns { get; init; }

    /// <summary>The arranged slots of XT.</summary>
    public required IReadOnlyList<Slot> Slots { get; init; }

    /// <summary>The prior of w.</summary>
    public required LatentPrior Prior { get; init; }

    /// <summary>The same, for each name.</summary>
    public required PriorScore[] Scores { get; init; }

    /// <summary>A w at which the predictor is about the response's average.</summary>
    public required double[] Start { get; init; }

    /// <summary>Each row of T, by its non-zeros.</summary>
    public required (int Column, double Weight)[][] RowsOfT { get; init; }

    /// <summary>Replaces w by β = Tw, in a vector that starts with these effects.</summary>
    public void ToCoefficients(Span<double> latent)
    {
        double[] w = latent[..RowsOfT.Length].ToArray();
        for (int j = 0; j < RowsOfT.Length; j++)
        {
            latent[j] = 0;
            foreach ((int column, double weight) in RowsOfT[j])
                latent[j] += weight * w[column];
        }
    }

    /// <summary>
    /// The slots of XT, given the arranged slots of X at other rows, where no column need be aliased.
    /// </summary>
    public List<Slot> InBasis(RowOrder order, List<Slot> slots, BlockScratch scratch)
    {
        foreach (BasisStep step in Basis.Steps)
            FixedBasis.Replace(order, slots, step.Column, step.Weights[..Columns], scratch, 0);
        return slots;
    }

    /// <summary>The variance of βⱼ, from the covariance of w.</summary>
    public double Variance(int j, Func<int, int, double> covariance) =>
        RowsOfT[j].Sum(a => RowsOfT[j].Sum(b => a.Weight * b.Weight * covariance(a.Column, b.Column)));
}
