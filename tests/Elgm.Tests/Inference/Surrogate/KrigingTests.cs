using Elgm.Inference;
using Elgm.Numerics;

namespace Elgm.Tests;

public class KrigingTests
{
    // The last has too many equations to factorise, and is solved by iteration.
    [Theory, InlineData(1, 8, 1e-4), InlineData(3, 60, 1e-3), InlineData(9, 220, 0.03)]
    public void Kriging_follows_a_smooth_function_between_its_points(int dimension, int count, double tolerance)
    {
        static double[] ValueAndGradient(double[] x) =>
            [Math.Sin(x.Sum()) - x[0] * x[0], .. x.Select((own, j) => Math.Cos(x.Sum()) - (j == 0 ? 2 * own : 0))];

        var random = new Random(dimension);
        double[][] Scatter(int many, double reach) =>
            [
                .. Enumerable
                    .Range(0, many)
                    .Select(_ => SmallMatrix.Vector(dimension, _ => reach * (2 * random.NextDouble() - 1))),
            ];

        double[][] points = Scatter(count, 0.4);
        double[] data = [.. points.SelectMany(ValueAndGradient)];
        using var engine = new Engine(Zoo.Named("cox").Compile(new()), new(), default);
        Kriging kriging = Kriging.Fit(points, data, new double[data.Length], engine);

        double[][] places = Scatter(16, 0.2);
        double[] values = new double[places.Length];
        kriging.AddTo(Lanewise.ByCoordinate(places, dimension), values);
        foreach ((double[] place, double value) in places.Zip(values))
            Near(ValueAndGradient(place)[0], value, tolerance);
    }
}
