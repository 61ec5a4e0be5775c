using System.Runtime.InteropServices;

namespace Elgm.Numerics;

/// <summary>Algebra on square matrices of up to a few hundred rows, such as those over θ. Arguments are never changed.</summary>
internal static class SmallMatrix
{
    public static double[,] Of(int size, Func<int, int, double> entry)
    {
        double[,] matrix = new double[size, size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                matrix[i, j] = entry(i, j);
        }

        return matrix;
    }

    public static double[,] Identity(int size) => Of(size, (i, j) => i == j ? 1 : 0);

    public static double[] Vector(int size, Func<int, double> entry)
    {
        double[] vector = new double[size];
        for (int i = 0; i < size; i++)
            vector[i] = entry(i);
        return vector;
    }

    /// <summary>Σ rrᵀ, where a short r ends in zeros.</summary>
    public static double[,] SumOfSquares(int size, IEnumerable<double[]> rows)
    {
        double[,] sum = new double[size, size];
        foreach (double[] row in rows)
        {
            for (int i = 0; i < row.Length; i++)
            {
                if (row[i] != 0)
                    AddScaled(row[i], row, sum.RowSpan(i));
            }
        }

        return sum;
    }

    public static double Dot(this double[] a, double[] b) => SumOfProducts(a, b);

    /// <summary>a + scale · b.</summary>
    public static double[] Plus(this double[] a, double scale, double[] b)
    {
        double[] sum = [.. a];
        AddScaled(scale, b.AsSpan(0, a.Length), sum);
        return sum;
    }

    public static int Size(this double[,] a) => a.GetLength(0);

    /// <summary>A row in place: writing to it changes the matrix.</summary>
    public static Span<double> RowSpan(this double[,] a, int i) =>
        MemoryMarshal.CreateSpan(ref a[i, 0], a.GetLength(1));

    public static double[] Row(this double[,] a, int i) => a.RowSpan(i).ToArray();

    public static double[] Column(this double[,] a, int j) => Vector(a.Size(), i => a[i, j]);

    public static double[] Times(this double[,] a, double[] x) => Vector(x.Length, i => SumOfProducts(a.RowSpan(i), x));

    /// <summary>The lower triangular L with A = LLᵀ, or null if A is not positive definite.</summary>
    public static double[,]? Root(this double[,] a)
    {
        if (SmallCholesky.Of(a) is not { } factor)
            return null;
        double[,] l = new double[a.Size(), a.Size()];
        for (int i = 0; i < a.Size(); i++)
            factor.Row(i).CopyTo(l.RowSpan(i));
        return l;
    }

    /// <summary>(LLᵀ)⁻¹b.</summary>
    public static double[] SolveWithRoot(this double[,] l, double[] b)
    {
        // x ← L⁻¹b
        double[] x = [.. b];
        for (int i = 0; i < x.Length; i++)
            x[i] = (x[i] - SumOfProducts(l.RowSpan(i)[..i], x)) / l[i, i];

        // x ← L⁻ᵀx
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= l[i, i];
            AddScaled(-x[i], l.RowSpan(i)[..i], x);
        }

        return x;
    }

    /// <summary>The inverse of a symmetric matrix, or null if it is not positive definite.</summary>
    public static double[,]? Inverse(this double[,] a)
    {
        if (SmallCholesky.Of(a) is not { } factor)
            return null;

        // A⁻¹ = L⁻ᵀL⁻¹, and row j of this is column j of L⁻¹.
        double[,] columns = Identity(a.Size());
        for (int j = 0; j < a.Size(); j++)
            factor.SolveForward(columns.RowSpan(j));
        return Of(a.Size(), (i, j) => SumOfProducts(columns.RowSpan(i), columns.RowSpan(j)));
    }

    /// <summary>A⁻¹b for any square A, by elimination with partial pivoting; null if A is singular or not finite.</summary>
    public static double[]? Solve(this double[,] a, double[] b)
    {
        // The rows of [A b], brought to upper triangular form.
        int n = a.Size();
        double[][] rows = new double[n][];
        for (int i = 0; i < n; i++)
            rows[i] = [.. a.RowSpan(i), b[i]];
        for (int k = 0; k < n; k++)
        {
            int largest = Enumerable.Range(k, n - k).MaxBy(i => Math.Abs(rows[i][k]));
            (rows[k], rows[largest]) = (rows[largest], rows[k]);
            for (int i = k + 1; i < n; i++)
                AddScaled(-rows[i][k] / rows[k][k], rows[k].AsSpan(k), rows[i].AsSpan(k));
        }

        double[] x = new double[n];
        for (int i = n - 1; i >= 0; i--)
            x[i] = (rows[i][n] - SumOfProducts(x.AsSpan(i + 1), rows[i].AsSpan(i + 1))) / rows[i][i];
        return Array.TrueForAll(x, double.IsFinite) ? x : null;
    }

    /// <summary>The eigenvalues of a symmetric matrix, ascending, and their vectors. Only the lower triangle is read.</summary>
    public static SymmetricEigen Eigen(this double[,] a) => SymmetricEigen.Of(a);

    /// <summary>log |L| for a triangular L.</summary>
    public static double LogDiagonal(this double[,] l)
    {
        double sum = 0;
        for (int i = 0; i < l.Size(); i++)
            sum += Math.Log(l[i, i]);
        return sum;
    }

    /// <summary>Σ a·b, over a's length.</summary>
    private static double SumOfProducts(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>destination += scale · x, over x's length.</summary>
    private static void AddScaled(double scale, ReadOnlySpan<double> x, Span<double> destination)
    {
        for (int i = 0; i < x.Length; i++)
            destination[i] += scale * x[i];
    }
}
