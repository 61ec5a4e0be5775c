using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>What a fit learnt of log p(y | θ), for a refit. A few more rows mostly tilt it, and leave its tails' shape.</summary>
/// <param name="Surrogate">The fit's surrogate.</param>
/// <param name="Points">Its points, with values and gradients that leave out the prior.</param>
internal sealed record EarlierSurface(Surrogate Surrogate, SurfacePoint[] Points)
{
    // The most by which a new value may miss the tilted surrogate.
    private const double LargestMiss = 0.04;

    // Only points this far below the top are carried over, with noise of this share of their depth.
    private const double LeastDepth = 2;
    private const double NoiseOfDepth = 0.02;

    public static EarlierSurface Of(Surrogate surrogate, IEnumerable<SurfacePoint> points, HyperSpace space) =>
        new(surrogate, [.. points.Select(point => WithPrior(point, -1, space))]);

    /// <summary>The outer points, tilted onto a new surface; null unless a tilt explains that surface's own points.</summary>
    public SurfacePoint[]? TiltedTo(IReadOnlyList<SurfacePoint> known, Engine engine)
    {
        HyperSpace space = engine.Problem.Space;
        if (known.Count <= 2 * space.Dimension)
            return null;

        double[] origin = known[0].Theta;
        double[] before = Surrogate.At(
            Lanewise.ByCoordinate([.. known.Select(point => point.Theta)], origin.Length),
            engine
        );
        double[] changes = [.. known.Select((point, a) => WithPrior(point, -1, space).Value - before[a])];

        // change ≈ c₀ + cᵀ(θ − origin), by least squares
        double[] Row(SurfacePoint point) => [1, .. point.Theta.Plus(-1, origin)];
        double[][] rows = [.. known.Select(Row)];
        double[] products = SmallMatrix.Vector(rows[0].Length, k => rows.Select((row, a) => row[k] * changes[a]).Sum());
        double[]? c = SmallMatrix.SumOfSquares(products.Length, rows).Solve(products);
        if (c is null || rows.Where((row, a) => !(Math.Abs(row.Dot(c) - changes[a]) <= LargestMiss)).Any())
            return null;

        double top = known.Max(point => point.Value);
        return
        [
            .. from point in Points
            let tilted = new SurfacePoint(point.Theta, point.Value + Row(point).Dot(c), point.Gradient.Plus(1, c[1..]))
            let moved = WithPrior(tilted, 1, space)
            where top - moved.Value > LeastDepth && double.IsFinite(moved.Value)
            select moved with
            {
                Rounding = NoiseOfDepth * (top - moved.Value),
            },
        ];
    }

    private static SurfacePoint WithPrior(SurfacePoint point, int sign, HyperSpace space)
    {
        (double value, double[] gradient) = space.LogPrior(point.Theta);
        return new(point.Theta, point.Value + sign * value, point.Gradient.Plus(sign, gradient));
    }
}
