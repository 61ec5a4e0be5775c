namespace Elgm.Numerics;

/// <summary>A = Σ λvvᵀ, for a symmetric A.</summary>
/// <param name="Values">The eigenvalues, ascending.</param>
/// <param name="Vectors">The vector of each, of unit length.</param>
internal sealed record SymmetricEigen(double[] Values, double[][] Vectors)
{
    // Convergence is quadratic, and takes about ten sweeps. The limit is for a matrix that is not finite.
    private const int MostSweeps = 50;

    // Rounding's relative error.
    private const double Precision = 1.1e-16;

    /// <summary>By Jacobi's rotations, which keep the digits of small eigenvalues. Only the lower triangle is read.</summary>
    public static SymmetricEigen Of(double[,] matrix)
    {
        int n = matrix.Size();
        double[,] a = SmallMatrix.Of(n, (i, j) => matrix[Math.Max(i, j), Math.Min(i, j)]);
        double[,] vectors = SmallMatrix.Identity(n);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            if (!Sweep(a, vectors))
                break;
        }

        int[] ascending = [.. Enumerable.Range(0, n).OrderBy(i => a[i, i])];
        return new(Array.ConvertAll(ascending, i => a[i, i]), Array.ConvertAll(ascending, vectors.Row));
    }

    /// <summary>Rotates away each entry off the diagonal in turn; false if none was large enough to matter.</summary>
    private static bool Sweep(double[,] a, double[,] vectors)
    {
        bool rotated = false;
        for (int p = 0; p < a.Size(); p++)
        {
            for (int q = 0; q < p; q++)
            {
                double negligible = Precision * Math.Sqrt(Math.Abs(a[p, p])) * Math.Sqrt(Math.Abs(a[q, q]));
                if (Math.Abs(a[p, q]) <= negligible)
                    continue;
                Annihilate(a, vectors, p, q);
                rotated = true;
            }
        }

        return rotated;
    }

    /// <summary>A ← RARᵀ and V ← RV, for the rotation R in the plane of p and q that makes A's entry there zero.</summary>
    private static void Annihilate(double[,] a, double[,] vectors, int p, int q)
    {
        // The tangent is the smaller root of t² + 2τt − 1.
        double tau = (a[q, q] - a[p, p]) / (2 * a[p, q]);
        double tangent = Math.CopySign(1, tau) / (Math.Abs(tau) + double.Hypot(1, tau));
        double cosine = 1 / double.Hypot(1, tangent);
        double sine = tangent * cosine;
        double diagonalP = a[p, p] - tangent * a[p, q];
        double diagonalQ = a[q, q] + tangent * a[p, q];

        Rotate(cosine, sine, vectors.RowSpan(p), vectors.RowSpan(q));
        Rotate(cosine, sine, a.RowSpan(p), a.RowSpan(q));
        a[p, p] = diagonalP;
        a[q, q] = diagonalQ;
        a[p, q] = 0;
        a[q, p] = 0;
        for (int k = 0; k < a.Size(); k++)
        {
            a[k, p] = a[p, k];
            a[k, q] = a[q, k];
        }
    }

    private static void Rotate(double cosine, double sine, Span<double> x, Span<double> y)
    {
        for (int k = 0; k < x.Length; k++)
        {
            double turned = cosine * x[k] - sine * y[k];
            y[k] = sine * x[k] + cosine * y[k];
            x[k] = turned;
        }
    }
}
