using Elgm.Models;

namespace Elgm.Inference;

/// <summary>How well the hyperparameters were integrated over.</summary>
internal static class IntegrationChecks
{
    // A height, relative to the top, that changes no summary much.
    private const double Negligible = 0.03;

    private const double HeaviestTail = 0.95;
    private const double LargestRounding = 0.05;
    private const double LargestEvidenceError = 1;

    // In posterior sds.
    private const double LargestSurrogateError = 0.1;
    private const double Disagreement = 0.25;

    public static IEnumerable<Diagnostic> Of(
        HyperSpace space,
        HyperPosterior posterior,
        Mixture mixture,
        RuleChoice rule,
        Modes modes
    )
    {
        Peak peak = posterior.Peak;
        yield return new(DiagnosticKind.Rounding, "", peak.Mode.Rounding, LargestRounding);
        yield return new(DiagnosticKind.LatentModes, "", peak.IsRough || peak.Mode.IsNearPole ? 1 : 0, 0);

        // It grows at most as a variance does, so that its slope in the logarithm of an sd is at most twice itself.
        double tolerable = Math.Min(
            LargestEvidenceError,
            LargestSurrogateError / 2 / peak.Deviations.DefaultIfEmpty().Min()
        );
        if (peak.Mode.CurvatureError != 0)
            yield return new(DiagnosticKind.CurvatureError, "", peak.Mode.CurvatureError, tolerable);
        if (space.Dimension == 0)
            yield break;

        yield return new(DiagnosticKind.SurrogateError, "", posterior.Error, LargestSurrogateError);
        double[] cuts = CutHeights(posterior);
        foreach ((int j, CoordinateDensity density) in posterior.Coordinates.Index())
        {
            string name = space.NameOf(j);
            yield return new(DiagnosticKind.CutTail, name, cuts[j], Negligible);
            yield return new(DiagnosticKind.HeavyTail, name, density.TailWeight, HeaviestTail);
            yield return new(
                DiagnosticKind.SecondMode,
                name,
                Math.Max(RivalMass(modes, j), density.SecondMode),
                Negligible
            );
            if (rule.Rule != QuadratureRule.Adaptive)
                yield return new(DiagnosticKind.CoarseGrid, name, Miss(mixture.Nodes, j, density), Disagreement);
        }

        if (rule.Rule != QuadratureRule.Adaptive && rule.Points > 1)
            yield return new(
                DiagnosticKind.MissedMass,
                "",
                posterior.LogEvidence - mixture.LogEvidence,
                0.1 + 0.05 * space.Dimension
            );
    }

    /// <summary>A distant mode is put down to the hyperparameters in which it is two sds away.</summary>
    private static double RivalMass(Modes modes, int j)
    {
        if (modes.Rival is not { } rival)
            return 0;
        bool isApart = Math.Abs(modes.Best.Mode.Theta[j] - rival.Mode.Theta[j]) > 2 * modes.Best.Deviations[j];
        return isApart ? Math.Exp(rival.LogMass - modes.Best.LogMass) : 0;
    }

    /// <summary>A point that could not be computed is put down to the coordinate in whose tail it lies furthest.</summary>
    private static double[] CutHeights(HyperPosterior posterior)
    {
        double[] highest = new double[posterior.Coordinates.Length];
        foreach (double[] theta in posterior.Failures)
        {
            (int j, double height) = posterior
                .Coordinates.Select((density, k) => density.HeightAt(theta[k]))
                .Index()
                .MinBy(entry => entry.Item);
            highest[j] = Math.Max(highest[j], height);
        }

        return highest;
    }

    private static double Miss(Node[] nodes, int j, CoordinateDensity density)
    {
        (double mean, double sd) = density.Curve.Moments(theta => theta);
        double gridMean = nodes.Sum(node => node.Weight * node.Theta[j]);
        double gridSd = Math.Sqrt(nodes.Sum(node => node.Weight * Math.Pow(node.Theta[j] - gridMean, 2)));
        return Math.Max(Math.Abs(gridMean - mean), Math.Abs(gridSd - sd) / 2) / sd;
    }
}
