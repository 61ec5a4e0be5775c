using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>Finds a surrogate's own mode and curvature by Newton's method, at no further evaluation.</summary>
internal sealed class SurrogateMode(Surrogate surrogate, Engine engine)
{
    /// <summary>From a peak near it, which stands if there is no mode there.</summary>
    public Peak From(Peak near)
    {
        const int MostSteps = 8;
        double[] mode = near.Mode.Theta;
        Ellipsoid spread = near.Spread;
        for (int step = 0; step < MostSteps; step++)
        {
            (double[] slopes, double[,] curvature) = Differences(mode, spread);
            double[,]? covariance = curvature.Inverse();
            if (covariance is null)
                return near;

            double[] move = covariance.Times(slopes);
            double decrement = move.Dot(slopes);
            mode = spread.Place(mode, Array.ConvertAll(move, length => length / Math.Max(1, Math.Sqrt(decrement))));
            spread = spread.Refit(curvature)!;
            if (decrement < 1e-5)
                return near with
                {
                    Mode = near.Mode with { Theta = mode, Gradient = [], Moments = null },
                    Spread = spread,
                };
        }

        return near;
    }

    /// <summary>The log posterior's slope along each axis, and its curvature between each two.</summary>
    private (double[] Slopes, double[,] Curvature) Differences(double[] centre, Ellipsoid along)
    {
        const double Step = 0.02;

        // The centre, and then for each pair of axes a step each way along their sum.
        List<double[]> places = [centre];
        for (int a = 0; a < along.Dimension; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double[] direction = a == b ? along.Axes[a] : along.Axes[a].Plus(1, along.Axes[b]);
                places.Add(centre.Plus(Step, direction));
                places.Add(centre.Plus(-Step, direction));
            }
        }

        double[] values = surrogate.At(Lanewise.ByCoordinate(places, centre.Length), engine);
        for (int k = 0; k < places.Count; k++)
            values[k] += engine.Problem.Space.LogPrior(places[k]).Value;

        int Ahead(int a, int b) => 1 + a * (a + 1) + 2 * b;
        double Bend(int a, int b) => (2 * values[0] - values[Ahead(a, b)] - values[Ahead(a, b) + 1]) / (Step * Step);
        double Curvature(int a, int b) =>
            a == b ? Bend(a, a) : (Bend(Math.Max(a, b), Math.Min(a, b)) - Bend(a, a) - Bend(b, b)) / 2;
        return (
            SmallMatrix.Vector(along.Dimension, a => (values[Ahead(a, a)] - values[Ahead(a, a) + 1]) / (2 * Step)),
            SmallMatrix.Of(along.Dimension, Curvature)
        );
    }
}
