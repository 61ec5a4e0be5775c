using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>Finds the parameters, and the combinations of them, about which the data say next to nothing.</summary>
internal static class PriorChecks
{
    private const double MostOverlap = 0.93,
        MostSdRatio = 0.95;

    // A ridge matters if the prior is what ends it, or if it is so thin that little else could be meant.
    private const double PriorBound = 0.45,
        Narrow = 2.5,
        Thin = 50;

    public static IEnumerable<Diagnostic> Of(Problem problem, NestedQuadrature quadrature)
    {
        // A centred prior is not on the coefficient as it is reported.
        foreach (
            (int i, ParameterPrior prior) in problem
                .Priors.Take(problem.Fixed.Names.Length)
                .Index()
                .Where(entry => !entry.Item.IsCentred)
        )
            yield return new(
                DiagnosticKind.PriorOverlap,
                prior.Name,
                Mixture.Moments(quadrature.Nodes, i).Sd / prior.Prior.Arguments[1],
                MostSdRatio
            );

        double[,] covariance = quadrature.Peak.Frame.Covariance(problem.Space.Dimension),
            curvature = covariance.Inverse()!;
        for (int j = 0; j < problem.Space.Dimension; j++)
        {
            LogCurve curve = quadrature.Coordinates[j].Curve;
            double overlap = curve.Expectation(theta =>
                Math.Exp(problem.Space.LogPriorOf(j, theta)) / curve.Density(theta) is var ratio and < 1 ? ratio : 1
            );
            yield return new(DiagnosticKind.PriorOverlap, problem.Space.NameOf(j), overlap, MostOverlap);
            yield return new(
                DiagnosticKind.FlatDirection,
                problem.Space.NameOf(j),
                Math.Sqrt(covariance[j, j] * curvature[j, j]),
                overlap > PriorBound ? Narrow : Thin
            );
        }
    }
}
