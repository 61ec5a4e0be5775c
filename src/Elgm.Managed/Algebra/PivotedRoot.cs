using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>
/// The Cholesky factor of a Gram matrix, taking its columns in a given order and skipping each one that those taken
/// before it all but explain.
/// </summary>
internal sealed class PivotedRoot
{
    private readonly Simd _simd;
    private readonly List<int> _taken = [];
    private readonly List<double[]> _rows = [];
    private readonly List<(int, double[]?)> _skipped = [];

    public PivotedRoot(double[,] gram, int[] order, double leastShare, Simd simd)
    {
        _simd = simd;
        foreach (int j in order)
        {
            double[] y = SolveForward(gram.Row(j));
            double rest = gram[j, j] - y.Dot(y);
            if (rest > leastShare * gram[j, j])
            {
                _taken.Add(j);
                _rows.Add([.. y, Math.Sqrt(rest)]);
            }
            else
            {
                _skipped.Add((j, gram[j, j] > 0 ? SolveBackward(y, order.Length) : null));
            }
        }
    }

    /// <summary>The skipped columns, each with its regression on the columns taken; null for a column of zeros.</summary>
    public IReadOnlyList<(int Column, double[]? Weights)> Skipped => _skipped;

    /// <summary>xᵀG⁻¹x, over the columns taken.</summary>
    public double InverseForm(double[] x)
    {
        double[] y = SolveForward(x);
        return y.Dot(y);
    }

    private double[] SolveForward(double[] x)
    {
        double[] y = new double[_taken.Count];
        for (int k = 0; k < y.Length; k++)
            y[k] = (x[_taken[k]] - _simd.Dot(y.AsSpan(0, k), _rows[k])) / _rows[k][k];
        return y;
    }

    private double[] SolveBackward(double[] y, int size)
    {
        double[] x = new double[size];
        for (int k = y.Length - 1; k >= 0; k--)
        {
            x[_taken[k]] = y[k] / _rows[k][k];
            _simd.AddScaled(-x[_taken[k]], _rows[k].AsSpan(0, k), y);
        }

        return x;
    }
}
