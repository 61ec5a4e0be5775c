using System.Buffers;
using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>Dense products and factorisations in managed code. Triangular and symmetric matrices are lower triangles.</summary>
internal class DenseKernels(Simd simd)
{
    // A product with no more columns than this does not repay a transposed copy of A.
    private const int FewColumns = 2;

    /// <summary>The first columns of a Cholesky factor by plain loops, for a panel too small to gain from more.</summary>
    [MethodImpl(Hot)]
    public static bool TryFactorByColumns(Panel panel)
    {
        for (int j = 0; j < panel.Columns; j++)
        {
            Span<double> column = panel.Column(j)[j..];
            for (int k = 0; k < j; k++)
            {
                ReadOnlySpan<double> earlier = panel.Column(k).Slice(j, column.Length);
                double scale = earlier[0];
                for (int i = 0; i < column.Length; i++)
                    column[i] -= scale * earlier[i];
            }

            if (!(column[0] > 0))
                return false;
            double inverse = 1 / Math.Sqrt(column[0]);
            foreach (ref double entry in column)
                entry *= inverse;
        }

        return true;
    }

    /// <summary>C ← α op(A) op(B), added to C if <paramref name="accumulate"/>. At most one of the two is transposed.</summary>
    [MethodImpl(Hot)]
    public virtual void Multiply(
        double alpha,
        Panel a,
        bool transposeA,
        Panel b,
        bool transposeB,
        Panel c,
        bool accumulate
    )
    {
        if (!accumulate)
            c.Clear();
        if (a.Values.IsEmpty || c.Values.IsEmpty)
            return;
        if (!transposeA)
        {
            simd.Run(new Product(alpha, a, b, transposeB, c));
        }
        else if (c.Columns > FewColumns)
        {
            double[] storage = ArrayPool<double>.Shared.Rent(a.Rows * a.Columns);
            var transposed = new Panel(storage, a.Columns, a.Rows);
            a.CopyTransposed(transposed);
            simd.Run(new Product(alpha, transposed, b, false, c));
            ArrayPool<double>.Shared.Return(storage);
        }
        else if (c.Columns == 1 && a.Rows < Simd.MostLanes)
        {
            for (int k = 0; k < a.Rows; k++)
            {
                double scale = alpha * b[k, 0];
                for (int i = 0; i < c.Rows; i++)
                    c[i, 0] += scale * a[k, i];
            }
        }
        else
        {
            for (int j = 0; j < c.Columns; j++)
            {
                for (int i = 0; i < c.Rows; i++)
                    c[i, j] += alpha * simd.Dot(a.Column(i), b.Column(j));
            }
        }
    }

    /// <summary>C += αAᵀA, on C's lower triangle and perhaps above it.</summary>
    public virtual void AddGram(double alpha, Panel a, Panel c)
    {
        const int Strip = 32;
        double[] storage = ArrayPool<double>.Shared.Rent(a.Rows * a.Columns);
        var transposed = new Panel(storage, a.Columns, a.Rows);
        a.CopyTransposed(transposed);
        for (int first = 0; first < a.Columns; first += Strip)
        {
            Range own = first..Math.Min(first + Strip, a.Columns);
            Multiply(alpha, transposed[first.., ..], false, a[.., own], false, c[first.., own], accumulate: true);
        }

        ArrayPool<double>.Shared.Return(storage);
    }

    /// <summary>B ← B L⁻¹, or B L⁻ᵀ.</summary>
    [MethodImpl(Hot)]
    public virtual void DivideRight(Panel l, bool transpose, Panel b)
    {
        if (b.Rows == 0)
            return;
        if (l.Columns <= TriangularDivision.MostColumns)
        {
            simd.Run(new TriangularDivision(l, transpose, b));
            return;
        }

        // Solve for one half of B's columns, take that out of the other half, and solve for those.
        int half = Half(l.Columns);
        Range first = transpose ? ..half : half..;
        Range second = transpose ? half.. : ..half;
        DivideRight(l[first, first], transpose, b[.., first]);
        Multiply(-1, b[.., first], false, l[half.., ..half], transpose, b[.., second], accumulate: true);
        DivideRight(l[second, second], transpose, b[.., second]);
    }

    /// <summary>A ← L where A = LLᵀ, overwriting the upper triangle too; false if A is not positive definite.</summary>
    [MethodImpl(Hot)]
    public virtual bool TryFactor(Panel a)
    {
        // Each strip of columns takes what those before it contribute in one product.
        const int Strip = 8;
        for (int first = 0; first < a.Columns; first += Strip)
        {
            int width = Math.Min(Strip, a.Columns - first);
            Panel done = a[first.., ..first];
            Panel strip = a[first.., first..(first + width)];
            Multiply(-1, done, false, done[..width, ..], true, strip, accumulate: true);
            if (!TryFactorByColumns(strip[..width, ..]))
                return false;
            DivideRight(strip[..width, ..], transpose: true, strip[width.., ..]);
        }

        return true;
    }

    /// <summary>L ← (LLᵀ)⁻¹, overwriting the upper triangle too.</summary>
    [MethodImpl(Hot)]
    public virtual void InvertFactored(Panel l)
    {
        int n = l.Columns;
        if (n == 1)
        {
            l[0, 0] = 1 / (l[0, 0] * l[0, 0]);
            return;
        }

        // (LLᵀ)⁻¹ = L⁻ᵀL⁻¹
        double[] storage = ArrayPool<double>.Shared.Rent(n * n);
        var inverse = new Panel(storage, n, n);
        inverse.Values.Clear();
        for (int j = 0; j < n; j++)
            inverse[j, j] = 1;
        DivideRight(l, transpose: true, inverse);
        Multiply(1, inverse, false, inverse, true, l, accumulate: false);
        ArrayPool<double>.Shared.Return(storage);
    }

    /// <summary>About half, in whole tiles.</summary>
    private static int Half(int n) => (n + 4) / 8 * 4;
}
