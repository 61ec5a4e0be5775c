using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>
/// The Cholesky factor of a Gram matrix, taking its columns in a given order and skipping each one that those taken
/// before it all but explain.
/// </summary>
internal sealed class PivotedRoot
{
    private readonly SmallCholesky _factor;
    private readonly List<int> _taken = [];
    private readonly List<(int, double[]?)> _skipped = [];

    /// <summary>Takes each column of whose sum of squares more than <paramref name="leastShare"/> is unexplained.</summary>
    public PivotedRoot(double[,] gram, int[] order, double leastShare, Simd simd)
    {
        _factor = new SmallCholesky(simd, order.Length);
        foreach (int column in order)
            TakeOrSkip(gram, column, leastShare);
    }

    /// <summary>The skipped columns, each with its regression on the columns taken; null for a column of zeros.</summary>
    public IReadOnlyList<(int Column, double[]? Weights)> Skipped => _skipped;

    /// <summary>xᵀG⁻¹x, over the columns taken.</summary>
    public double InverseForm(double[] x)
    {
        double[] y = AtTaken(x);
        _factor.SolveForward(y);
        return y.Dot(y);
    }

    private void TakeOrSkip(double[,] gram, int column, double leastShare)
    {
        double square = gram[column, column];
        double[] products = AtTaken(gram.RowSpan(column));
        double unexplained = _factor.Propose([.. products, square]);
        if (unexplained > leastShare * square)
        {
            _factor.Accept(unexplained);
            _taken.Add(column);
        }
        else
        {
            _skipped.Add((column, square > 0 ? Regress(products, gram.Size()) : null));
        }
    }

    /// <summary>G⁻¹x over the columns taken, with a zero for every other column. It overwrites x.</summary>
    private double[] Regress(double[] x, int columns)
    {
        _factor.SolveForward(x);
        _factor.SolveBackward(x);
        double[] weights = new double[columns];
        for (int k = 0; k < x.Length; k++)
            weights[_taken[k]] = x[k];
        return weights;
    }

    private double[] AtTaken(ReadOnlySpan<double> x)
    {
        double[] entries = new double[_taken.Count];
        for (int k = 0; k < entries.Length; k++)
            entries[k] = x[_taken[k]];
        return entries;
    }
}
