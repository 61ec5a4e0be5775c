using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>
/// A = LJLᵀ, built a row at a time, so that a caller may test each pivot and pass a row over. J is the identity, unless
/// the rows from <paramref name="firstNegative"/> on are to have −1, as those of a saddle point's matrix do.
/// </summary>
/// <remarks>It is for matrices too small to gain from blocking. A large one goes to the back end's dense kernels.</remarks>
internal sealed class SmallCholesky(Simd simd, int capacity, int firstNegative = int.MaxValue)
{
    // The rows of L end to end, each up to its diagonal, with room for one on trial.
    private readonly double[] _rows = new double[Start(capacity + 1)];

    /// <summary>The number of rows so far.</summary>
    public int Order { get; private set; }

    /// <summary>The factor of a matrix's lower triangle, or null if it is not positive definite.</summary>
    public static SmallCholesky? Of(double[,] matrix)
    {
        // One lane, so that every processor rounds alike.
        var factor = new SmallCholesky(Simd.OneLane, matrix.Size());
        for (int i = 0; i < matrix.Size(); i++)
        {
            double pivot = factor.Propose(matrix.RowSpan(i)[..(i + 1)]);
            if (!(pivot > 0 && double.IsFinite(pivot)))
                return null;
            factor.Accept(pivot);
        }

        return factor;
    }

    /// <summary>A row of L, up to its diagonal.</summary>
    public ReadOnlySpan<double> Row(int i) => _rows.AsSpan(Start(i), i + 1);

    public void Clear() => Order = 0;

    /// <summary>Tries A's next row, given up to its diagonal, and returns what L's diagonal would be, squared.</summary>
    public double Propose(ReadOnlySpan<double> row)
    {
        // y = L⁻¹a
        Span<double> y = _rows.AsSpan(Start(Order), Order);
        row[..Order].CopyTo(y);
        SolveForward(y);

        // The pivot is ±(aₖₖ − yᵀJy), and the new row of L is Jy.
        Span<double> positive = y[..Math.Min(Order, firstNegative)];
        Span<double> negative = y[positive.Length..];
        double rest = row[Order] - (simd.Dot(positive, positive) - simd.Dot(negative, negative));
        simd.Scale(-1, negative);
        return Order < firstNegative ? rest : -rest;
    }

    /// <summary>Keeps the row last proposed, whose pivot must be positive.</summary>
    public void Accept(double pivot)
    {
        _rows[Start(Order) + Order] = Math.Sqrt(pivot);
        Order++;
    }

    /// <summary>x ← L⁻¹x.</summary>
    [MethodImpl(Hot)]
    public void SolveForward(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            ReadOnlySpan<double> row = Row(i);
            x[i] = (x[i] - simd.Dot(x[..i], row)) / row[i];
        }
    }

    /// <summary>x ← L⁻ᵀx.</summary>
    public void SolveBackward(Span<double> x)
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            ReadOnlySpan<double> row = Row(i);
            x[i] /= row[i];
            simd.AddScaled(-x[i], row[..i], x);
        }
    }

    private static int Start(int row) => (int)((long)row * (row + 1) / 2);
}
