using System.Numerics;
using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Inference;

/// <summary>
/// A Gaussian process's mean, given values and gradients at some points. Its covariance is q = 1 / (1 + |δ|²) for a gap δ.
/// With a weight α for each point's value and a vector β for its gradient, the mean is Σ (αq + 2q² βᵀδ).
/// </summary>
/// <param name="Points">The points.</param>
/// <param name="Weights">For each point in turn, α and then β.</param>
internal sealed record Kriging(double[][] Points, double[] Weights)
{
    // Up to this many equations are factorised, in some ten milliseconds. More are solved by iteration.
    private const int MostToFactorise = 1200;

    private int Width => Points[0].Length + 1;

    /// <param name="points">The points.</param>
    /// <param name="data">For each in turn, the value and then the gradient.</param>
    /// <param name="noise">The variance of the noise in each of those, as a share of the process's.</param>
    /// <param name="engine">The threads and the back end.</param>
    public static Kriging Fit(double[][] points, double[] data, double[] noise, Engine engine)
    {
        // Points that nearly coincide would otherwise make the equations singular.
        const double LeastNoise = 1e-12;
        double[] nugget = Array.ConvertAll(noise, variance => variance + LeastNoise);
        Backend backend = engine.Plan.Backend;
        using IDisposable? confined = backend.Confine();
        double[] weights =
            data.Length <= MostToFactorise
                ? DenseSystem.Of(data.Length, Covariance(points, nugget), backend).Solve(data)
                : new KrigingIteration(points, nugget, engine).Solve(data);
        return new(points, weights);
    }

    /// <summary>Adds the mean at each of many places, which are given by coordinate.</summary>
    [MethodImpl(Hot)]
    public void AddTo(double[][] places, Span<double> destination)
    {
        int width = Width;
        Span<Vector<double>> place = stackalloc Vector<double>[width - 1];
        for (int i = 0; i < destination.Length; i += Vector<double>.Count)
        {
            for (int j = 0; j < place.Length; j++)
                place[j] = new(places[j], i);

            var sum = new Vector<double>(destination[i..]);
            for (int a = 0; a < Points.Length; a++)
            {
                (Vector<double> q, Vector<double> along) = Towards(
                    place,
                    Points[a],
                    Weights.AsSpan(a * width + 1, place.Length)
                );
                sum += q * (Vector.Create(Weights[a * width]) + 2 * q * along);
            }

            sum.CopyTo(destination[i..]);
        }
    }

    /// <summary>The mean's value and gradient at one vector's worth of places. The gradient is Σ (2q²β − (2αq² + 8q³βᵀδ) δ).</summary>
    [MethodImpl(Hot)]
    public void Expand(ReadOnlySpan<Vector<double>> place, Span<Vector<double>> destination)
    {
        int width = Width;
        destination.Clear();
        Span<Vector<double>> gradient = destination.Slice(1, place.Length);
        for (int a = 0; a < Points.Length; a++)
        {
            ReadOnlySpan<double> point = Points[a].AsSpan(0, place.Length);
            ReadOnlySpan<double> beta = Weights.AsSpan(a * width + 1, place.Length);
            var alpha = Vector.Create(Weights[a * width]);
            (Vector<double> q, Vector<double> along) = Towards(place, point, beta);
            Vector<double> twiceSquare = 2 * q * q;
            Vector<double> pull = twiceSquare * (alpha + 4 * q * along);
            destination[0] += q * alpha + twiceSquare * along;
            for (int j = 0; j < place.Length; j++)
                gradient[j] += twiceSquare * beta[j] - pull * (place[j] - Vector.Create(point[j]));
        }
    }

    /// <summary>q and βᵀδ, for δ = place − point.</summary>
    [MethodImpl(Inline)]
    private static (Vector<double> Q, Vector<double> Along) Towards(
        ReadOnlySpan<Vector<double>> place,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> beta
    )
    {
        Vector<double> square = Vector<double>.One;
        Vector<double> along = Vector<double>.Zero;
        for (int j = 0; j < place.Length; j++)
        {
            Vector<double> gap = place[j] - Vector.Create(point[j]);
            square += gap * gap;
            along += gap * beta[j];
        }

        return (Vector<double>.One / square, along);
    }

    /// <summary>The lower triangle, by columns, of the covariance of every point's value and gradient.</summary>
    [MethodImpl(Hot)]
    private static double[] Covariance(double[][] points, double[] noise)
    {
        int size = noise.Length;
        int width = size / points.Length;
        double[] matrix = new double[size * size];
        double[] gap = new double[width];
        for (int b = 0; b < points.Length; b++)
        {
            for (int a = b; a < points.Length; a++)
            {
                double square = 1;
                for (int j = 1; j < width; j++)
                {
                    gap[j] = points[a][j - 1] - points[b][j - 1];
                    square += gap[j] * gap[j];
                }

                // The block is [q, 2q²δᵀ; −2q²δ, 2q²I − 8q³δδᵀ].
                double q = 1 / square;
                var block = new Panel(matrix.AsSpan(b * width * size + a * width), width, width, size);
                block[0, 0] = q;
                for (int j = 1; j < width; j++)
                {
                    block[j, 0] = -2 * q * q * gap[j];
                    Span<double> column = block.Column(j);
                    column[0] = 2 * q * q * gap[j];
                    for (int i = 1; i < width; i++)
                        column[i] = -8 * q * q * q * gap[j] * gap[i];
                    column[j] += 2 * q * q;
                }
            }
        }

        for (int i = 0; i < size; i++)
            matrix[i * size + i] += noise[i];
        return matrix;
    }
}
