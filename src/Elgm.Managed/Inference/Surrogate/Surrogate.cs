using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// A cheap stand-in for log p(y | θ): a <see cref="Trend"/> in warped coordinates, and a <see cref="Kriging"/> of what that
/// leaves in every value and gradient.
/// </summary>
/// <param name="Trend">The broad shape.</param>
/// <param name="Rest">The kriging, whose coordinates are the trend's, each divided by its range.</param>
/// <param name="Ranges">Those ranges.</param>
/// <param name="Level">A constant to add.</param>
internal sealed record Surrogate(Trend Trend, Kriging Rest, double[] Ranges, double Level)
{
    // The kriging's range, in radii of the cloud of points.
    private const double RangeInRadii = 1.5;

    // The process's variance, in squared slopes of the remainder over a range.
    private const double Amplitude = 0.25;

    // How far the surrogate may rise above the highest value seen.
    private const double MostRise = 3;

    // Places are taken this many at a time.
    private const int Block = 512;

    /// <summary>Where the trend and the kriging are believed.</summary>
    public required TrustRegion Trust { get; init; }

    /// <summary>What the kriging may add. Between distant points it could otherwise swing far beyond all that was seen.</summary>
    public required Interval RestLimits { get; init; }

    /// <summary>No value is higher, so that the prior always bounds the tails.</summary>
    public required double Ceiling { get; init; }

    /// <summary>Fits one to some points of the surface, starting from an earlier one's warps.</summary>
    public static Surrogate Fit(IReadOnlyList<SurfacePoint> points, Peak peak, Surrogate? earlier, Engine engine)
    {
        HyperSpace space = engine.Problem.Space;
        SurfacePoint highest = points.MaxBy(point => point.Value)!;
        Observation[] observations = [.. points.Select(point => Observation.Of(point, space, highest.Value))];
        Trend trend = new TrendFit(observations, space, highest.Theta, engine).Run(earlier?.Trend);
        Remainder remainder = Remainder.Of(observations, trend);
        double[] ranges = RangesFor(remainder.Roughness);
        return new(trend, Krige(remainder, ranges, engine), ranges, highest.Value + remainder.Level)
        {
            Trust = TrustRegion.Around(remainder.Places, observations, WarpedCovariance(peak, trend)),
            RestLimits = LimitsOf(remainder, observations),
            Ceiling = highest.Value + observations.Max(observation => observation.Value) + MostRise,
        };
    }

    /// <summary>log p(y | θ) at many places, which are given by coordinate.</summary>
    public double[] At(double[][] thetas, Engine engine)
    {
        double[] values = new double[thetas[0].Length];
        void FillBlock(int block)
        {
            int first = block * Block;
            Span<double> own = values.AsSpan(first, Math.Min(Block, values.Length - first));
            double[][] x = Trend.Warped(thetas, first, own.Length);
            own.Fill(Level);
            Trust.DrawIn(x, own, engine.Plan.Backend.Simd);
            Trend.AddTo(x, own);
            double[] rest = new double[own.Length];
            Rest.AddTo(InRanges(x, engine.Plan.Backend.Simd), rest);
            for (int i = 0; i < own.Length; i++)
                own[i] = Math.Min(own[i] + Math.Clamp(rest[i], RestLimits.Low, RestLimits.High), Ceiling);
        }

        engine.Share((values.Length + Block - 1) / Block, FillBlock);
        return values;
    }

    /// <summary>Turns the trend's coordinates into the kriging's, in place.</summary>
    public double[][] InRanges(double[][] x, Simd simd)
    {
        for (int j = 0; j < x.Length; j++)
            simd.Scale(1 / Ranges[j], x[j]);
        return x;
    }

    /// <summary>A coordinate along which the trend leaves little gets a longer range, up to a limit.</summary>
    private static double[] RangesFor(double[] roughness)
    {
        const double SlowestRate = 0.15;
        const double Sensitivity = 0.6;
        double roughest = roughness.Max();
        double[] rates = Array.ConvertAll(roughness, own =>
            Math.Max(SlowestRate, Math.Pow(own / roughest, Sensitivity))
        );
        double radius = Math.Sqrt(rates.Dot(rates));
        return Array.ConvertAll(rates, rate => RangeInRadii * radius / rate);
    }

    /// <summary>Dividing a coordinate by its range multiplies its slopes, and their noise, by it.</summary>
    private static Kriging Krige(Remainder remainder, double[] ranges, Engine engine)
    {
        double variance =
            Amplitude * remainder.Roughness.Zip(ranges, (slope, range) => Math.Pow(slope * range, 2)).Average();
        double[] scales = [1, .. ranges];
        double Scaled(double number, int k) => number * scales[k % scales.Length];

        double[] data = [.. remainder.Data.Select(Scaled)];
        double[] noise = [.. remainder.Noise.Select(Scaled).Select(sd => sd * sd / variance)];
        double[][] places = [.. remainder.Places.Select(x => SmallMatrix.Vector(x.Length, j => x[j] / ranges[j]))];
        return Kriging.Fit(places, data, noise, engine);
    }

    /// <summary>Twice the extremes that were seen, and one more. A point far below the bulk does not raise the upper limit.</summary>
    private static Interval LimitsOf(Remainder remainder, Observation[] observations)
    {
        const double LeastWeight = 0.01;
        double[] values = remainder.Values();
        double highest = values.Where((_, a) => observations[a].Weight > LeastWeight).Max();
        return new(2 * values.Min() - 1, 2 * highest + 1);
    }

    /// <summary>The peak's covariance in the trend's coordinates, to first order.</summary>
    private static double[,] WarpedCovariance(Peak peak, Trend trend)
    {
        double[] stretch = [.. trend.Warps.Select((warp, j) => warp.Slope(peak.Mode.Theta[j]))];
        double[,] covariance = peak.Spread.Covariance();
        return SmallMatrix.Of(stretch.Length, (i, j) => stretch[i] * covariance[i, j] * stretch[j]);
    }
}
