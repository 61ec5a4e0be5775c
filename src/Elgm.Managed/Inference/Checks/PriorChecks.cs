using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>Finds the parameters, and the combinations of them, about which the data say next to nothing.</summary>
internal static class PriorChecks
{
    private const double MostOverlap = 0.93;
    private const double MostSdRatio = 0.95;

    // A ridge matters if the prior is what ends it, or if it is so thin that little else could be meant.
    private const double PriorBound = 0.45;
    private const double Narrow = 2.5;
    private const double Thin = 50;

    public static IEnumerable<Diagnostic> Of(Problem problem, HyperPosterior posterior, Mixture mixture) =>
        [.. OfCoefficients(problem, mixture), .. OfHyperparameters(problem.Space, posterior)];

    private static IEnumerable<Diagnostic> OfCoefficients(Problem problem, Mixture mixture)
    {
        for (int i = 0; i < problem.Fixed.Names.Length; i++)
        {
            // A centred prior is not on the coefficient as it is reported.
            ParameterPrior prior = problem.Priors[i];
            if (!prior.IsCentred)
                yield return new(
                    DiagnosticKind.PriorOverlap,
                    prior.Name,
                    Mixture.Moments(mixture.Nodes, i).Sd / prior.Prior.Arguments[1],
                    MostSdRatio
                );
        }
    }

    private static IEnumerable<Diagnostic> OfHyperparameters(HyperSpace space, HyperPosterior posterior)
    {
        double[,] covariance = posterior.Peak.Spread.Covariance();
        double[,] curvature = covariance.Inverse()!;
        for (int j = 0; j < space.Dimension; j++)
        {
            // ∫ min(prior, posterior)
            LogCurve curve = posterior.Coordinates[j].Curve;
            double Share(double theta) =>
                double.MinNumber(1, Math.Exp(space.LogPriorOf(j, theta)) / curve.Density(theta));
            double overlap = curve.Expectation(Share);
            yield return new(DiagnosticKind.PriorOverlap, space.NameOf(j), overlap, MostOverlap);

            double sdOverConditional = Math.Sqrt(covariance[j, j] * curvature[j, j]);
            yield return new(
                DiagnosticKind.FlatDirection,
                space.NameOf(j),
                sdOverConditional,
                overlap > PriorBound ? Narrow : Thin
            );
        }
    }
}
