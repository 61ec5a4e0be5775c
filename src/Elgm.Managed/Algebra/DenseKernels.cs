using System.Runtime.CompilerServices;
using Elgm.Calculus;

namespace Elgm.Algebra;

/// <summary>Dense products and factorisations in managed code. Triangular and symmetric matrices are lower triangles.</summary>
internal class DenseKernels(Simd simd)
{
    /// <summary>C ← α op(A) op(B), added to C if <paramref name="accumulate"/>. At most one of the two is transposed.</summary>
    [MethodImpl(Hot)]
    public virtual void Multiply(double alpha, Panel a, bool transposeA, Panel b, bool transposeB, Panel c, bool accumulate)
    {
        for (int j = 0; j < c.Columns; j++)
        {
            Span<double> column = c.Column(j);
            if (!accumulate)
                column.Clear();
            for (int k = 0; k < a.Columns; k++)
            {
                if (transposeA)
                    column[k] += alpha * simd.Dot(a.Column(k), b.Column(j));
                else
                    simd.AddScaled(alpha * (transposeB ? b[j, k] : b[k, j]), a.Column(k), column);
            }
        }
    }

    /// <summary>B ← B L⁻¹, or B L⁻ᵀ.</summary>
    [MethodImpl(Hot)]
    public virtual void DivideRight(Panel l, bool transpose, Panel b)
    {
        int n = l.Columns;
        for (int step = 0; step < n; step++)
        {
            int j = transpose ? step : n - 1 - step;
            Span<double> column = b.Column(j);
            for (int k = transpose ? 0 : j + 1, end = transpose ? j : n; k < end; k++)
                simd.AddScaled(transpose ? -l[j, k] : -l[k, j], b.Column(k), column);
            Scale(1 / l[j, j], column);
        }
    }

    /// <summary>A ← L where A = LLᵀ; false if A is not positive definite.</summary>
    [MethodImpl(Hot)]
    public virtual bool TryFactor(Panel a)
    {
        for (int j = 0; j < a.Columns; j++)
        {
            Span<double> column = a.Column(j)[j..];
            for (int k = 0; k < j; k++)
                simd.AddScaled(-a[j, k], a.Column(k)[j..], column);
            if (!(column[0] > 0))
                return false;
            Scale(1 / Math.Sqrt(column[0]), column);
        }

        return true;
    }

    /// <summary>L ← (LLᵀ)⁻¹.</summary>
    [MethodImpl(Hot)]
    public virtual void InvertFactored(Panel l)
    {
        // L ← L⁻¹ from the last column back: below the diagonal, column j is −L₂₂⁻¹ l₂₁ / lⱼⱼ.
        int n = l.Columns;
        for (int j = n - 1; j >= 0; j--)
        {
            Span<double> column = l.Column(j);
            for (int k = n - 1; k > j; k--)
            {
                simd.AddScaled(column[k], l.Column(k)[(k + 1)..], column[(k + 1)..]);
                column[k] *= l[k, k];
            }

            column[j] = 1 / column[j];
            Scale(-column[j], column[(j + 1)..]);
        }

        // L⁻ᵀL⁻¹: entry (i, j) needs rows i onward of columns i and j, which are still intact.
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
                l[i, j] = simd.Dot(l.Column(i)[i..], l.Column(j)[i..]);
        }
    }

    private static void Scale(double factor, Span<double> values)
    {
        foreach (ref double value in values)
            value *= factor;
    }
}
