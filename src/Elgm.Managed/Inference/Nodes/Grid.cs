using Elgm.Models;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>A place to evaluate the surface.</summary>
/// <param name="Theta">The node.</param>
/// <param name="LogVolume">Its weight in ∫ f(θ) dθ ≈ Σ weight · f(θ).</param>
/// <param name="Share">Its probability under the rule itself, before any evaluation.</param>
/// <param name="Near">Where its search for the latent mode starts from.</param>
/// <param name="Sign">The sign of its weight.</param>
internal sealed record Site(double[] Theta, double LogVolume, double Share, SurfacePoint Near, int Sign);

/// <summary>Adapts a rule to the posterior of θ.</summary>
internal static class Grid
{
    /// <summary>The error, in a coordinate's normalising constant or in four sds of its mean, at which the plain grid is given up.</summary>
    public const double Tolerable = 0.02;

    /// <summary>The grid of Algorithm 1: θ = θ̂ + Lz, with weight |L| ω(z) / φ(z).</summary>
    public static IEnumerable<Site> AboutMode(Peak peak, RuleChoice rule)
    {
        (Frame frame, int leading) = rule.Orient(peak.Frame);
        return About(
            peak.Mode,
            frame,
            rule.Needs is null ? rule.Nodes(frame.Axes.Length, leading) : rule.Along(frame.Axes, peak.Deviations),
            0,
            1
        );
    }

    /// <summary>
    /// That grid with each coordinate sent from its normal score to the same quantile of its traced density. What is left to
    /// integrate is then the posterior's departure from a normal copula, which a rule of few nodes can follow.
    /// </summary>
    public static IEnumerable<Site> Warped(Peak peak, HyperDensity[] densities, RuleChoice rule) =>
        AboutMode(peak, rule)
            .Select(site =>
            {
                double[] z = SmallMatrix.Vector(densities.Length, j =>
                    (site.Theta[j] - peak.Mode.Theta[j]) / peak.Deviations[j]
                );
                double[] theta = SmallMatrix.Vector(z.Length, j => densities[j].Curve.Quantile(Normal.CDF(0, 1, z[j])));
                return site with
                {
                    Theta = theta,
                    LogVolume =
                        site.LogVolume
                        + theta
                            .Select(
                                (value, j) =>
                                    Normal.PDFLn(0, 1, z[j])
                                    - Math.Log(peak.Deviations[j] * densities[j].Curve.Density(value))
                            )
                            .Sum(),
                };
            });

    /// <summary>
    /// A grid that follows the ridge of the coordinate that <see cref="AboutMode"/> would integrate worst; null if it
    /// would integrate them all well. That coordinate's nodes are the quantiles Φ(z) of its traced density, and at each
    /// the others get a grid of their own. This follows an sd to zero while another takes over its variance.
    /// </summary>
    public static IEnumerable<Site>? AlongRidge(
        Engine engine,
        HyperSpace space,
        Peak peak,
        HyperDensity[] densities,
        RuleChoice choice
    )
    {
        (int points, var rule) = (choice.Points, new GaussHermite(choice.Points));
        double[] errors = Errors(peak, densities, points);
        if (points == 1 || !(errors.DefaultIfEmpty().Max() > Tolerable))
            return null;

        int lead = Array.IndexOf(errors, errors.Max());
        LogCurve curve = densities[lead].Curve;
        double[] values = Array.ConvertAll(rule.Nodes, z => curve.Quantile(Normal.CDF(0, 1, z)));
        Slice?[] slices = engine.Map(points, (i, laplace) =>
            densities[lead].SliceAt(new LaplaceSurface(space, laplace, engine.Effort.Quadrature), lead, values[i])
        );
        return slices
            .Index()
            .Any(slice => slice.Item is null && rule.LogWeights[slice.Index] > Math.Log(Mixture.MostLostWeight))
            ? null
            : slices.SelectMany(
                (slice, i) =>
                    slice is null
                        ? []
                        : About(
                            slice.Centre,
                            slice.Frame,
                            choice.Along(slice.Frame.Axes, peak.Deviations),
                            rule.LogWeights[i] - Math.Log(curve.Density(values[i])),
                            Math.Exp(rule.LogWeights[i])
                        )
            );
    }

    /// <summary>How badly <see cref="AboutMode"/> would integrate each coordinate.</summary>
    public static double[] Errors(Peak peak, HyperDensity[] densities, int points)
    {
        var rule = new GaussHermite(points);
        return
        [
            .. densities.Select((density, j) => Error(rule, density.Curve, peak.Mode.Theta[j], peak.Deviations[j])),
        ];
    }

    private static IEnumerable<Site> About(
        SurfacePoint centre,
        Frame frame,
        IEnumerable<RuleNode> nodes,
        double logVolume,
        double share
    ) =>
        nodes.Select(node => new Site(
            frame.Place(centre.Theta, node.Z),
            logVolume
                + frame.LogVolume
                + node.LogWeight
                + (node.Z.Dot(node.Z) + node.Z.Length * Math.Log(Math.Tau)) / 2,
            share * Math.Exp(node.LogWeight),
            centre,
            node.Sign
        ));

    /// <summary>How badly a rule with this centre and sd integrates a known density.</summary>
    private static double Error(GaussHermite rule, LogCurve curve, double centre, double sd)
    {
        double[] weights =
        [
            .. rule.Nodes.Select(
                (z, i) => Math.Exp(rule.LogWeights[i]) * sd * curve.Density(centre + sd * z) / Normal.PDF(0, 1, z)
            ),
        ];
        double mean = centre + sd * weights.Dot(rule.Nodes) / weights.Sum();
        return Math.Max(Math.Abs(weights.Sum() - 1), Math.Abs(mean - curve.Mean) / curve.StandardDeviation / 4);
    }
}
