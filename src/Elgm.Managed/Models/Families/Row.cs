using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>One observation, as a distribution sees it.</summary>
/// <param name="Link">The link of the first predictor.</param>
/// <param name="Eta">The first predictor, and then the family's further ones.</param>
/// <param name="Y">The response's columns. For a draw, the number of trials.</param>
/// <param name="Own">The distribution's own parameters, whether they are hyperparameters or have predictors.</param>
internal readonly record struct Row<T>(Link Link, T[] Eta, T[] Y, T[] Own);

/// <summary>A row's first predictor through its link, for a density.</summary>
internal static class RecordedRow
{
    /// <summary>μ = g⁻¹(η).</summary>
    public static Recorded Mu(this Row<Recorded> row) => row.Link.Function().Mean(row.Eta[0]);

    /// <summary>log μ.</summary>
    public static Recorded LogMu(this Row<Recorded> row) => row.Link.Function().LogMean(row.Eta[0]);
}
