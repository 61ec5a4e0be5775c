using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Holds the quadrature against the traced densities, which are a second and independent view of θ.</summary>
internal static class QuadratureChecks
{
    private const double Disagreement = 0.25,
        LargestRounding = 0.05;

    /// <param name="space">The hyperparameters.</param>
    /// <param name="quadrature">The grid and the densities.</param>
    /// <param name="modes">The two modes, if the search found a second.</param>
    public static IEnumerable<Diagnostic> Of(
        HyperSpace space,
        NestedQuadrature quadrature,
        (Peak Best, Peak Rival)? modes
    )
    {
        yield return new(DiagnosticKind.Rounding, "", quadrature.Peak.Mode.Latent.Rounding, LargestRounding);
        yield return new(
            DiagnosticKind.LatentModes,
            "",
            quadrature.Peak.IsRough || quadrature.Peak.Mode.Latent.IsNearPole ? 1 : 0,
            0
        );
        foreach ((int j, HyperDensity density) in quadrature.Coordinates.Index())
        {
            // A distant mode is put down to the hyperparameters in which it is two sds away.
            double distant =
                modes is var (best, rival)
                && Math.Abs(best.Mode.Theta[j] - rival.Mode.Theta[j]) > 2 * best.Deviations[j]
                    ? Math.Exp(rival.LogMass - best.LogMass)
                    : 0;
            yield return new(DiagnosticKind.CutTail, space.NameOf(j), density.EndHeight, HyperDensity.Negligible);
            yield return new(DiagnosticKind.HeavyTail, space.NameOf(j), density.TailWeight, HyperDensity.HeaviestTail);
            yield return new(
                DiagnosticKind.SecondMode,
                space.NameOf(j),
                Math.Max(distant, density.SecondMode),
                HyperDensity.Negligible
            );
            yield return new(
                DiagnosticKind.CoarseGrid,
                space.NameOf(j),
                Miss(quadrature.Nodes, j, density),
                Disagreement
            );
        }

        // The traces take a slice's axes as independent, which errs more the more there are.
        if (space.Dimension > 0 && quadrature.Rule.Points > 1)
            yield return new(
                DiagnosticKind.MissedMass,
                "",
                quadrature.Coordinates.Average(density => density.Curve.LogIntegral) - quadrature.LogEvidence,
                0.1 + 0.05 * space.Dimension
            );
    }

    private static double Miss(Node[] nodes, int j, HyperDensity density)
    {
        (double mean, double sd) = (density.Curve.Mean, density.Curve.StandardDeviation);
        double gridMean = nodes.Sum(node => node.Weight * node.Theta[j]);
        double gridSd = Math.Sqrt(nodes.Sum(node => node.Weight * Math.Pow(node.Theta[j] - gridMean, 2)));
        return Math.Max(Math.Abs(gridMean - mean), Math.Abs(gridSd - sd) / 2) / sd;
    }
}
