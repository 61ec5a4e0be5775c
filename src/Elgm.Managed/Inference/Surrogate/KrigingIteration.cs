using System.Numerics;
using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// Solves the equations of a <see cref="Kriging"/> by generalised conjugate residuals. With n points in d dimensions a step costs n²d,
/// where a factorisation costs n³d³.
/// </summary>
internal sealed class KrigingIteration(double[][] points, double[] noise, Engine engine)
{
    // The data are followed to this share of their size, or for this many steps. What is left counts as noise.
    private const double Closeness = 0.01;
    private const int MostSteps = 60;

    private readonly int _width = points[0].Length + 1;
    private readonly double[][] _byCoordinate = Lanewise.ByCoordinate(points, points[0].Length);
    private readonly Simd _simd = engine.Plan.Backend.Simd;

    public double[] Solve(double[] data)
    {
        // The preconditioner takes the values, and each coordinate's slopes, as independent of each other.
        DenseSystem values = Preconditioner(q => q, 0, 1);
        DenseSystem slopes = Preconditioner(q => 2 * q * q, 1, _width);
        double[] Precondition(double[] vector)
        {
            double[] result = [.. vector];
            values.DivideRows(new Panel(result, 1, points.Length, _width));
            slopes.DivideRows(new Panel(result.AsSpan(1), _width - 1, points.Length, _width));
            return result;
        }

        double[] solution = new double[data.Length];
        double[] residual = [.. data];
        List<(double[] Direction, double[] Image)> taken = [];
        double enough = Closeness * Closeness * SquaredLength(data);
        while (taken.Count < MostSteps && SquaredLength(residual) > enough)
        {
            // Each direction's image is made orthogonal to all before it, so the residual can only shrink.
            double[] direction = Precondition(residual);
            double[] image = Times(direction);
            foreach ((double[] earlier, double[] earlierImage) in taken)
            {
                double overlap = _simd.Dot(image, earlierImage);
                _simd.AddScaled(-overlap, earlier, direction);
                _simd.AddScaled(-overlap, earlierImage, image);
            }

            double length = Math.Sqrt(_simd.Dot(image, image));
            if (!(length > 0))
                break;

            _simd.Scale(1 / length, direction);
            _simd.Scale(1 / length, image);
            taken.Add((direction, image));
            double step = _simd.Dot(image, residual);
            _simd.AddScaled(step, direction, solution);
            _simd.AddScaled(-step, image, residual);
        }

        return solution;
    }

    private double SquaredLength(double[] vector) => _simd.Dot(vector, vector);

    /// <summary>A covariance between the points, with the mean noise of some of each point's numbers.</summary>
    private DenseSystem Preconditioner(Func<double, double> ofKernel, int first, int end)
    {
        const double Floor = 1e-3;
        int count = points.Length;
        double[] matrix = new double[count * count];
        for (int b = 0; b < count; b++)
        {
            for (int a = b; a < count; a++)
            {
                double square = 1;
                for (int j = 0; j < _width - 1; j++)
                    square += (points[a][j] - points[b][j]) * (points[a][j] - points[b][j]);
                matrix[b * count + a] = ofKernel(1 / square);
            }

            matrix[b * count + b] += Floor + Numbers.Mean(noise.AsSpan((b * _width + first)..(b * _width + end)));
        }

        return DenseSystem.Of(count, matrix, engine.Plan.Backend);
    }

    /// <summary>The covariance times some weights: their kriging's value and gradient at the points themselves.</summary>
    private double[] Times(double[] weights)
    {
        var kriging = new Kriging(points, weights);
        double[] product = SmallMatrix.Vector(weights.Length, k => noise[k] * weights[k]);
        int lanes = Vector<double>.Count;
        void AddVectorOfPoints(int job)
        {
            int first = job * lanes;
            Vector<double>[] place = Array.ConvertAll(_byCoordinate, values => new Vector<double>(values, first));
            var expansion = new Vector<double>[_width];
            kriging.Expand(place, expansion);
            for (int a = first; a < Math.Min(first + lanes, points.Length); a++)
            {
                for (int k = 0; k < _width; k++)
                    product[a * _width + k] += expansion[k][a - first];
            }
        }

        engine.Share((points.Length + lanes - 1) / lanes, AddVectorOfPoints);
        return product;
    }
}
