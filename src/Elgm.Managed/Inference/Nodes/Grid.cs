using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>A place at which a rule evaluates the surface.</summary>
/// <param name="Theta">The node.</param>
/// <param name="LogVolume">Its weight in ∫ f(θ) dθ ≈ Σ weight · f(θ).</param>
/// <param name="Share">Its probability under the rule itself, before any evaluation.</param>
/// <param name="Sign">The sign of its weight.</param>
internal sealed record Site(double[] Theta, double LogVolume, double Share, int Sign);

/// <summary>Adapts a rule that the caller named to the posterior of θ.</summary>
internal static class Grid
{
    // The error, in a coordinate's normalising constant or in four sds of its mean, at which a straight grid is given up.
    private const double Tolerable = 0.02;

    /// <summary>The grid of Algorithm 1: θ = θ̂ + Lz, with weight |L| ω(z) / φ(z).</summary>
    public static Site[] AboutMode(Peak peak, RuleChoice rule)
    {
        (Ellipsoid spread, int leading) = rule.Orient(peak.Spread);
        Site Place(RuleNode node)
        {
            double logNormal = -(node.Z.Dot(node.Z) + node.Z.Length * Math.Log(Math.Tau)) / 2;
            double logVolume = spread.LogVolume + node.LogWeight - logNormal;
            return new(spread.Place(peak.Mode.Theta, node.Z), logVolume, Math.Exp(node.LogWeight), node.Sign);
        }

        return [.. rule.Nodes(spread.Dimension, leading).Select(Place)];
    }

    /// <summary>
    /// That grid with each coordinate sent from its normal score to the same quantile of its own density. What is left to
    /// integrate is then the posterior's departure from a normal copula, which a rule of few nodes can follow.
    /// </summary>
    public static Site[] Warped(Peak peak, CoordinateDensity[] densities, RuleChoice rule)
    {
        double[] deviations = peak.Deviations;
        Site Warp(Site site)
        {
            double[] theta = new double[densities.Length];
            double logVolume = site.LogVolume;
            for (int j = 0; j < theta.Length; j++)
            {
                double z = (site.Theta[j] - peak.Mode.Theta[j]) / deviations[j];
                theta[j] = densities[j].Curve.Quantile(Normal.CDF(0, 1, z));
                logVolume += Normal.PDFLn(0, 1, z) - Math.Log(deviations[j] * densities[j].Curve.Density(theta[j]));
            }

            return site with
            {
                Theta = theta,
                LogVolume = logVolume,
            };
        }

        return Array.ConvertAll(AboutMode(peak, rule), Warp);
    }

    /// <summary>Whether the product rule of <see cref="AboutMode"/> would integrate every coordinate's density well.</summary>
    public static bool SuitsStraight(Peak peak, CoordinateDensity[] densities, int points)
    {
        var rule = new GaussHermite(points);
        double[] deviations = peak.Deviations;
        return densities
            .Select((density, j) => Error(rule, density.Curve, peak.Mode.Theta[j], deviations[j]))
            .All(error => error <= Tolerable);
    }

    /// <summary>How badly a rule with this centre and sd integrates a known density.</summary>
    private static double Error(GaussHermite rule, LogCurve curve, double centre, double sd)
    {
        double Weight(double z, int i) =>
            Math.Exp(rule.LogWeights[i]) * sd * curve.Density(centre + sd * z) / Normal.PDF(0, 1, z);

        double[] weights = [.. rule.Nodes.Select(Weight)];
        double mean = centre + sd * weights.Dot(rule.Nodes) / weights.Sum();
        (double trueMean, double trueSd) = curve.Moments(theta => theta);
        return Math.Max(Math.Abs(weights.Sum() - 1), Math.Abs(mean - trueMean) / trueSd / 4);
    }
}
