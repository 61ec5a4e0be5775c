using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// The field at new points given its values u: mean rᵀR⁻¹u, and covariance sd²(R* − BBᵀ) with B = rᵀL⁻ᵀ.
/// </summary>
/// <param name="matrix">R, at the fitted points.</param>
/// <param name="points">The distinct new points.</param>
/// <param name="index">Each row's place among them.</param>
/// <param name="sd">The field's sd.</param>
/// <param name="range">Its range.</param>
/// <param name="backend">The dense kernels.</param>
internal sealed class FieldKriging(
    MaternMatrix matrix,
    (double X, double Y)[] points,
    int[] index,
    double sd,
    double range,
    Backend backend
) : Extrapolation
{
    private readonly double[] _root = RootOf(matrix, range, backend);
    private (double[] Weights, double[] Root)? _joint;

    private Panel Root => new(_root, matrix.Size, matrix.Size);

    [MethodImpl(Hot)]
    public override void AddMoments(int first, Span<double> variances, Panel weights)
    {
        Whiten(Array.ConvertAll(index[first..(first + variances.Length)], point => points[point]), weights);
        double[] explained = new double[variances.Length];
        for (int j = 0; j < weights.Columns; j++)
            backend.Simd.AddProduct(weights.Column(j), weights.Column(j), explained);
        for (int i = 0; i < variances.Length; i++)
            variances[i] += sd * sd * Math.Max(0, 1 - explained[i]);
        backend.Dense.DivideRight(Root, transpose: false, weights);
    }

    public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
    {
        int count = points.Length;
        (double[] weights, double[] root) = _joint ??= Joint();
        double[] field = new double[count];
        var onValues = new Panel(weights, count, values.Length);
        var given = new Panel(values, values.Length, 1);
        backend.Dense.Multiply(1, onValues, false, given, false, new Panel(field, count, 1), accumulate: false);
        for (int j = 0; j < count; j++)
            backend.Simd.AddScaled(sd * normal(), root.AsSpan(j * count + j, count - j), field.AsSpan(j));
        for (int row = 0; row < eta.Length; row++)
            eta[row] += field[index[row]];
    }

    private static double[] RootOf(MaternMatrix matrix, double range, Backend backend)
    {
        double[] root = new double[matrix.Size * matrix.Size];
        matrix.TryFactor(range, backend, new Panel(root, matrix.Size, matrix.Size));
        return root;
    }

    /// <summary>rᵀR⁻¹, and the Cholesky factor of R* − BBᵀ.</summary>
    private (double[] Weights, double[] Root) Joint()
    {
        int count = points.Length;
        DenseLimit.Require(
            count,
            "joint draws of a dense field at these locations would have",
            "ask for summaries, or for fewer locations"
        );
        double[] weights = new double[count * matrix.Size];
        double[] root = new double[count * count];
        var b = new Panel(weights, count, matrix.Size);
        var rest = new Panel(root, count, count);
        Whiten(points, b);
        matrix.At(points).Fill(range, derivative: false, rest);
        backend.Dense.Multiply(-1, b, false, b, true, rest, accumulate: true);
        backend.Dense.DivideRight(Root, transpose: false, b);
        if (!backend.Dense.TryFactor(rest))
            throw new FitException("the field's covariance at the new locations is not positive definite");
        return (weights, root);
    }

    /// <summary>Writes B at some points.</summary>
    private void Whiten((double X, double Y)[] at, Panel destination)
    {
        matrix.FillCross(at, range, destination);
        backend.Dense.DivideRight(Root, transpose: true, destination);
    }
}
