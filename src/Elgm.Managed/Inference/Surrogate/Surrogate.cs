using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// A cheap stand-in for log p(y | θ): a <see cref="Trend"/> in warped coordinates, and a <see cref="Kriging"/> of what that
/// leaves in every value and gradient.
/// </summary>
/// <param name="Trend">The broad shape.</param>
/// <param name="Rest">The kriging.</param>
/// <param name="Metric">Its coordinates.</param>
/// <param name="Level">A constant to add.</param>
internal sealed record Surrogate(Trend Trend, Kriging Rest, Metric Metric, double Level)
{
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
        var metric = Metric.Of(remainder);
        return new(trend, Krige(remainder, metric, engine), metric, highest.Value + remainder.Level)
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
            Rest.AddTo(Metric.Places(x, engine.Plan.Backend.Simd), rest);
            for (int i = 0; i < own.Length; i++)
                own[i] = Math.Min(own[i] + Math.Clamp(rest[i], RestLimits.Low, RestLimits.High), Ceiling);
        }

        engine.Share((values.Length + Block - 1) / Block, FillBlock);
        return values;
    }

    private static Kriging Krige(Remainder remainder, Metric metric, Engine engine)
    {
        int width = 1 + metric.Along.Length;
        double variance = Amplitude * metric.Along.Average(row => row.Dot(remainder.SlopeProducts.Times(row)));
        IEnumerable<double> Data(double[] own) => [own[0], .. metric.Slopes(own[1..])];
        IEnumerable<double> Variances(double[] sds) => [sds[0] * sds[0], .. metric.SlopeVariances(sds[1..])];

        double[] data = [.. remainder.Data.Chunk(width).SelectMany(Data)];
        double[] noise = [.. remainder.Noise.Chunk(width).SelectMany(Variances).Select(own => own / variance)];
        return Kriging.Fit(Array.ConvertAll(remainder.Places, metric.Place), data, noise, engine);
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
