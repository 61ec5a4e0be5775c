namespace Elgm.Numerics;

/// <summary>Algebra on matrices of a few rows, such as those over θ, where clarity matters more than speed.</summary>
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
                for (int j = 0; row[i] != 0 && j < row.Length; j++)
                    sum[i, j] += row[i] * row[j];
            }
        }

        return sum;
    }

    public static double Dot(this double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>a + scale · b.</summary>
    public static double[] Plus(this double[] a, double scale, double[] b) =>
        Vector(a.Length, i => a[i] + scale * b[i]);

    public static int Size(this double[,] a) => a.GetLength(0);

    public static double[] Row(this double[,] a, int i) => Vector(a.Size(), j => a[i, j]);

    public static double[] Column(this double[,] a, int j) => Vector(a.Size(), i => a[i, j]);

    public static double[] Times(this double[,] a, double[] x) => Vector(x.Length, i => a.Row(i).Dot(x));

    /// <summary>The lower triangular L with A = LLᵀ, or null if A is not positive definite.</summary>
    public static double[,]? Root(this double[,] a)
    {
        int n = a.Size();
        double[,] l = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = a[i, j];
                for (int k = 0; k < j; k++)
                    rest -= l[i, k] * l[j, k];
                if (i == j && !(rest > 0 && double.IsFinite(rest)))
                    return null;
                l[i, j] = i == j ? Math.Sqrt(rest) : rest / l[j, j];
            }
        }

        return l;
    }

    /// <summary>(LLᵀ)⁻¹b.</summary>
    public static double[] SolveWithRoot(this double[,] l, double[] b)
    {
        double[] x = new double[b.Length],
            y = new double[b.Length];
        for (int i = 0; i < b.Length; i++)
            y[i] = (b[i] - l.Row(i).Dot(y)) / l[i, i];
        for (int i = b.Length - 1; i >= 0; i--)
            x[i] = (y[i] - l.Column(i).Dot(x)) / l[i, i];
        return x;
    }

    /// <summary>The inverse of a symmetric matrix, or null if it is not positive definite.</summary>
    public static double[,]? Inverse(this double[,] a)
    {
        if (a.Root() is not { } l)
            return null;
        int n = a.Size();
        double[][] columns = new double[n][];
        for (int j = 0; j < n; j++)
        {
            // Column j of L⁻¹, by forward substitution.
            double[] x = columns[j] = new double[n];
            for (int i = j; i < n; i++)
                x[i] = ((i == j ? 1 : 0) - l.Row(i).Dot(x)) / l[i, i];
        }

        return Of(n, (i, j) => columns[i].Dot(columns[j]));
    }

    /// <summary>log |L| for a triangular L.</summary>
    public static double LogDiagonal(this double[,] l) => Vector(l.Size(), i => Math.Log(l[i, i])).Sum();
}
