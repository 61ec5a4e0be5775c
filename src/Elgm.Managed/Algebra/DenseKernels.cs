using System.Buffers;
using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>Dense products and factorisations in managed code. Triangular and symmetric matrices are lower triangles.</summary>
internal class DenseKernels(Simd simd)
{
    // A triangle of up to this order is worked column by column. A larger one is halved, so that products do the work.
    private const int Narrow = 6;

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
        for (int j = 0; !accumulate && j < c.Columns; j++)
            c.Column(j).Clear();
        if (a.Values.IsEmpty || c.Values.IsEmpty)
            return;
        if (transposeA && c.Columns > 2)
        {
            double[] turned = ArrayPool<double>.Shared.Rent(a.Rows * a.Columns);
            a.CopyTransposed(new Panel(turned, a.Columns, a.Rows));
            simd.Run(new Product(alpha, new Panel(turned, a.Columns, a.Rows), b, false, c));
            ArrayPool<double>.Shared.Return(turned);
        }
        else if (transposeA)
        {
            for (int j = 0; j < c.Columns; j++)
            {
                for (int i = 0; i < c.Rows; i++)
                    c[i, j] += alpha * simd.Dot(a.Column(i), b.Column(j));
            }
        }
        else
        {
            simd.Run(new Product(alpha, a, b, transposeB, c));
        }
    }

    /// <summary>B ← B L⁻¹, or B L⁻ᵀ.</summary>
    [MethodImpl(Hot)]
    public virtual void DivideRight(Panel l, bool transpose, Panel b)
    {
        int n = b.Rows == 0 ? 0 : l.Columns;
        if (n > Narrow)
        {
            (Range first, Range second) = transpose ? (..Half(n), Half(n)..) : (Half(n).., ..Half(n));
            DivideRight(l[first, first], transpose, b[.., first]);
            Multiply(-1, b[.., first], false, l[Half(n).., ..Half(n)], transpose, b[.., second], accumulate: true);
            DivideRight(l[second, second], transpose, b[.., second]);
            return;
        }

        for (int step = 0; step < n; step++)
        {
            int j = transpose ? step : n - 1 - step;
            Span<double> column = b.Column(j);
            for (int k = transpose ? 0 : j + 1, end = transpose ? j : n; k < end; k++)
                simd.AddScaled(transpose ? -l[j, k] : -l[k, j], b.Column(k), column);
            simd.Scale(1 / l[j, j], column);
        }
    }

    /// <summary>A ← L where A = LLᵀ, overwriting the upper triangle too; false if A is not positive definite.</summary>
    [MethodImpl(Hot)]
    public virtual bool TryFactor(Panel a)
    {
        // Each strip of columns takes what those before it contribute in one product.
        const int Strip = 16;
        for (int first = 0; first < a.Columns; first += Strip)
        {
            int end = Math.Min(first + Strip, a.Columns);
            Multiply(
                -1,
                a[first.., ..first],
                false,
                a[first..end, ..first],
                true,
                a[first.., first..end],
                accumulate: true
            );
            for (int j = first; j < end; j++)
            {
                Span<double> column = a.Column(j)[j..];
                for (int k = first; k < j; k++)
                    simd.AddScaled(-a[j, k], a.Column(k)[j..], column);
                if (!(column[0] > 0))
                    return false;
                simd.Scale(1 / Math.Sqrt(column[0]), column);
            }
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
