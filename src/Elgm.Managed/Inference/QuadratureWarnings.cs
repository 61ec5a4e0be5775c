using Elgm.Priors;

namespace Elgm.Inference;

/// <summary>Holds the quadrature against the traced densities, which are a second and independent view of θ.</summary>
internal static class QuadratureWarnings
{
    // The share of a coordinate's sd by which the grid may miss its mean, or its sd.
    private const double Disagreement = 0.25;

    public static IEnumerable<string> Of(HyperSpace space, Peak peak, Node[] nodes, HyperDensity[] densities, int points)
    {
        string Names(Func<int, bool> which) => Wording.List(Enumerable.Range(0, densities.Length).Where(which).Select(space.NameOf));

        if (peak.Mode.Latent.Rounding > 0.05)
            yield return $"rounding error may move the log density by {Wording.Rounded(peak.Mode.Latent.Rounding)}, because {OuterSearch.Stiffness}";
        if (Names(j => !densities[j].IsComplete) is { Length: > 0 } cut)
            yield return $"the density of {cut} could not be followed to the end of its tail, so its summary is unreliable; try a more informative prior";
        if (Names(j => densities[j].IsHeavyTailed) is { Length: > 0 } heavy)
            yield return $"the posterior of {heavy} has too heavy a tail for its mean and sd to be trusted; use its quantiles";
        if (Names(j => densities[j].HasSecondMode) is { Length: > 0 } split)
            yield return $"the posterior of {split} has a second mode, which the other summaries may not reflect; the data and the priors may disagree";
        if (points == 1 && densities.Length > 0)
            yield return "with k = 1 the latent values are conditional on the hyperparameters' mode, and leave out their uncertainty";
        else if (Names(j => Misses(nodes, j, densities[j])) is { Length: > 0 } missed)
            yield return $"the quadrature with k = {points} is too coarse for the shape of {missed}; try a larger k";
    }

    private static bool Misses(Node[] nodes, int j, HyperDensity density)
    {
        (double mean, double sd) = (density.Curve.Mean, density.Curve.StandardDeviation);
        double gridMean = nodes.Sum(node => node.Weight * node.Theta[j]);
        double gridSd = Math.Sqrt(nodes.Sum(node => node.Weight * Math.Pow(node.Theta[j] - gridMean, 2)));
        return Math.Abs(gridMean - mean) > Disagreement * sd || Math.Abs(gridSd - sd) > 2 * Disagreement * sd;
    }
}
