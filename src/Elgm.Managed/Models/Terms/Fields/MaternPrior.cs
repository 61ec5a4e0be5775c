using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// R = LLᵀ is ill-conditioned at long ranges, so Q and ∂Q are formed through L and never as products with R⁻¹.
/// </summary>
internal sealed class MaternPrior(MaternMatrix matrix, (int, int)[] entries, Backend? backend)
    : LatentPrior(matrix.Size, entries)
{
    private const int Strip = 128;

    private readonly double[] _strip = new double[Strip * matrix.Size];
    private readonly double[] _root = new double[backend is null ? 0 : matrix.Size * matrix.Size];
    private readonly double[] _work = new double[backend is null ? 0 : matrix.Size * matrix.Size];
    private readonly double[] _precision = new double[backend is null ? 0 : entries.Length];

    public override double DerivativeCycles => Math.Pow(Size, 3) / 5;

    public override LatentPrior ForThread(Backend own) => new MaternPrior(matrix, Entries, own);

    public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
    {
        var root = new Panel(_root, Size, Size);
        var work = new Panel(_work, Size, Size);
        if (!matrix.TryFactor(hyperparameters[1], backend!, root))
            return double.NaN;
        root.CopyTo(work);
        backend!.Dense.InvertFactored(work);
        Pack(work, 1 / (hyperparameters[0] * hyperparameters[0]), _precision);
        _precision.CopyTo(destination);
        double logRoot = 0;
        for (int j = 0; j < Size; j++)
            logRoot += Math.Log(root[j, j]);
        return -2 * (Size * Math.Log(hyperparameters[0]) + logRoot);
    }

    public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
    {
        double sd = hyperparameters[0];
        double range = hyperparameters[1];
        if (which == 0)
        {
            destination[.._precision.Length].Clear();
            backend!.Simd.AddScaled(-2 / sd, _precision, destination);
            return -2 * Size / sd;
        }

        // M = L⁻¹(∂R)L⁻ᵀ, so that ∂ log |R| = tr M and ∂R⁻¹ = −L⁻ᵀML⁻¹.
        var root = new Panel(_root, Size, Size);
        var work = new Panel(_work, Size, Size);
        matrix.Fill(range, derivative: true, work);
        work.Mirror();
        Sandwich(root, transpose: true, work);
        double trace = 0;
        for (int j = 0; j < Size; j++)
            trace += work[j, j];
        Sandwich(root, transpose: false, work);
        Pack(work, -1 / (sd * sd), destination);
        return -trace;
    }

    [MethodImpl(Hot)]
    private static void Pack(Panel square, double scale, Span<double> destination)
    {
        for (int j = 0, e = 0; j < square.Columns; j++)
        {
            foreach (double value in square.Column(j)[j..])
                destination[e++] = scale * value;
        }
    }

    /// <summary>
    /// A ← L⁻¹AL⁻ᵀ, or else L⁻ᵀAL⁻¹. The result is symmetric, so the second division stops at the diagonal.
    /// </summary>
    private void Sandwich(Panel root, bool transpose, Panel symmetric)
    {
        backend!.Dense.DivideRight(root, transpose, symmetric);
        for (int first = 0; first < Size; first += Strip)
        {
            Range own = first..Math.Min(first + Strip, Size);
            Range others = transpose ? ..own.End : first..;
            Panel columns = symmetric[others, own];
            var turned = new Panel(_strip, columns.Columns, columns.Rows);
            columns.CopyTransposed(turned);
            backend.Dense.DivideRight(root[others, others], transpose, turned);

            // Either way it goes to the lower triangle, in a part that no later strip reads.
            if (transpose)
                turned.CopyTo(symmetric[own, others]);
            else
                turned.CopyTransposed(columns);
        }

        symmetric.Mirror();
    }
}
