namespace Elgm.Models;

/// <summary>The fixed effects of every predictor, which lie end to end at the start of the latent field.</summary>
internal sealed class Coefficients(FixedEffects[] parts)
{
    public IReadOnlyList<FixedEffects> Parts => parts;

    public string[] Names { get; } = [.. parts.SelectMany(part => part.Names)];

    /// <summary>Values of w at which each predictor is about its average.</summary>
    public double[] Start { get; } = [.. parts.SelectMany(part => part.Start)];

    /// <summary>What each one's prior is on.</summary>
    public PriorScore[] Scores =>
        field ??= [.. parts.SelectMany((part, p) => part.Scores.Select(score => score.Shift(FirstOf(p))))];

    /// <summary>The variance of each of those, from the covariance of w.</summary>
    public double[] ScoreVariances(Func<int, int, double> covariance) =>
        Array.ConvertAll(Scores, score => score.Variance(covariance));

    public int FirstOf(int predictor) => parts.Take(predictor).Sum(part => part.Names.Length);

    /// <summary>Replaces w by β in a latent vector.</summary>
    public void FromBasis(Span<double> latent)
    {
        for (int p = 0; p < parts.Length; p++)
            parts[p].ToCoefficients(latent[FirstOf(p)..]);
    }

    /// <summary>Writes the sd of each β, from the covariance of w.</summary>
    public void Deviations(Func<int, int, double> covariance, Span<double> destination)
    {
        for (int p = 0; p < parts.Length; p++)
        {
            int first = FirstOf(p);
            for (int j = 0; j < parts[p].Names.Length; j++)
                destination[first + j] = Math.Sqrt(parts[p].Variance(j, (a, b) => covariance(first + a, first + b)));
        }
    }
}
