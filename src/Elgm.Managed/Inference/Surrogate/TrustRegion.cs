using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// An ellipsoid that holds the points in the bulk of the posterior. Beyond it a fitted curve means nothing, and so the
/// surrogate takes its value at the edge and falls from there as a normal density does.
/// </summary>
/// <param name="Shape">Its centre and axes, in the trend's coordinates.</param>
/// <param name="Radius">Its size along those axes.</param>
internal sealed record TrustRegion(Whitening Shape, double Radius)
{
    // It reaches this much further than the points, so that each round of fresh points can widen it.
    private const double Margin = 1.2;

    // And it holds at least this share of the radius of a normal posterior's bulk.
    private const double LeastReach = 0.8;

    // The share of the search's covariance that is always added to the points' own.
    private const double LeastFilling = 0.1;

    /// <param name="places">The points.</param>
    /// <param name="observations">What was seen there.</param>
    /// <param name="peakCovariance">The covariance that the search found, in the same coordinates.</param>
    public static TrustRegion Around(double[][] places, Observation[] observations, double[,] peakCovariance)
    {
        int dimension = peakCovariance.Size();
        double[] weights = [.. observations.Select(observation => observation.Weight)];
        double total = weights.Sum();
        double[] mean = SmallMatrix.Vector(dimension, j =>
            places.Zip(weights, (x, weight) => weight * x[j]).Sum() / total
        );
        double[][] gaps =
        [
            .. places.Zip(weights, (x, weight) =>
                SmallMatrix.Vector(dimension, j => Math.Sqrt(weight / total) * (x[j] - mean[j]))
            ),
        ];
        double[,] scatter = SmallMatrix.SumOfSquares(dimension, gaps);

        // The first points are closer together than draws would be, and the search's covariance makes up for that.
        double filled = Enumerable.Range(0, dimension).Average(j => Math.Min(1, scatter[j, j] / peakCovariance[j, j]));
        double share = Math.Max(LeastFilling, 1 - filled);
        double[,] covariance = SmallMatrix.Of(dimension, (i, j) =>
            scatter[i, j] + share * peakCovariance[i, j] + (i == j ? 1e-8 : 0)
        );
        var shape = new Whitening(mean, covariance.Root() ?? SmallMatrix.Identity(dimension));

        double least = LeastReach * Math.Sqrt(2 * Observation.BulkDepth(dimension));
        double farthest = places
            .Where((_, a) => observations[a].IsInBulk)
            .Select(shape.Standardise)
            .Max(z => Math.Sqrt(z.Dot(z)));
        return new(shape, Math.Max(least, Margin * farthest));
    }

    /// <summary>Moves each place that is outside to the edge, and takes the fall (r² − radius²) / 2 from its value.</summary>
    [MethodImpl(Hot)]
    public void DrawIn(double[][] x, Span<double> values, Simd simd)
    {
        double[][] z = Shape.StandardiseAll(x, simd);
        double[] squares = new double[values.Length];
        foreach (double[] coordinate in z)
            simd.AddProduct(coordinate, coordinate, squares);

        for (int i = 0; i < squares.Length; i++)
        {
            if (squares[i] <= Radius * Radius)
                continue;

            values[i] -= (squares[i] - Radius * Radius) / 2;
            double shrinking = Radius / Math.Sqrt(squares[i]);
            for (int j = 0; j < x.Length; j++)
                x[j][i] = Shape.Mean[j] + shrinking * (x[j][i] - Shape.Mean[j]);
        }
    }
}
