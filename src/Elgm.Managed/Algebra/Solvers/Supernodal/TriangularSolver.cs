using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>Solves with a supernodal L for one vector, which is in the order of L.</summary>
internal sealed class TriangularSolver(Supernodes shape, double[] factor, Simd simd)
{
    // In a panel of more values than this, and of more than one column, the lower rows are worked on as vectors.
    private const int Tiny = 100;

    private readonly double[] _below = new double[shape.MostBelow];

    /// <summary>x ← L⁻¹x.</summary>
    [MethodImpl(Hot)]
    public void Forward(Span<double> x)
    {
        for (int s = 0; s < shape.Count; s++)
        {
            ReadOnlySpan<int> rows = shape.RowsOf(s);
            int width = shape.Width(s);
            if (!IsTiny(width, rows.Length))
            {
                ForwardByVectors(s, x);
                continue;
            }

            for (int j = 0; j < width; j++)
            {
                ReadOnlySpan<double> column = factor.AsSpan(shape.FirstValue(s) + j * rows.Length, rows.Length);
                double value = x[rows[j]] / column[j];
                x[rows[j]] = value;
                for (int i = j + 1; i < rows.Length; i++)
                    x[rows[i]] -= value * column[i];
            }
        }
    }

    /// <summary>x ← L⁻ᵀx.</summary>
    [MethodImpl(Hot)]
    public void Backward(Span<double> x)
    {
        for (int s = shape.Count - 1; s >= 0; s--)
        {
            ReadOnlySpan<int> rows = shape.RowsOf(s);
            int width = shape.Width(s);
            if (!IsTiny(width, rows.Length))
            {
                BackwardByVectors(s, x);
                continue;
            }

            for (int j = width - 1; j >= 0; j--)
            {
                ReadOnlySpan<double> column = factor.AsSpan(shape.FirstValue(s) + j * rows.Length, rows.Length);
                double known = 0;
                for (int i = rows.Length - 1; i > j; i--)
                    known += x[rows[i]] * column[i];
                x[rows[j]] = (x[rows[j]] - known) / column[j];
            }
        }
    }

    private static bool IsTiny(int width, int height) => width == 1 || width * height <= Tiny;

    [MethodImpl(Hot)]
    private void ForwardByVectors(int s, Span<double> x)
    {
        Panel panel = shape.PanelOf(s, factor);
        ReadOnlySpan<int> rows = shape.Below(s);
        Span<double> own = x[shape.ColumnsOf(s)];
        Span<double> below = _below.AsSpan(0, rows.Length);
        below.Clear();
        for (int j = 0; j < own.Length; j++)
        {
            ReadOnlySpan<double> column = panel.Column(j);
            own[j] /= column[j];
            simd.AddScaled(-own[j], column[(j + 1)..own.Length], own[(j + 1)..]);
            simd.AddScaled(own[j], column[own.Length..], below);
        }

        for (int i = 0; i < rows.Length; i++)
            x[rows[i]] -= below[i];
    }

    [MethodImpl(Hot)]
    private void BackwardByVectors(int s, Span<double> x)
    {
        Panel panel = shape.PanelOf(s, factor);
        ReadOnlySpan<int> rows = shape.Below(s);
        Span<double> own = x[shape.ColumnsOf(s)];
        Span<double> below = _below.AsSpan(0, rows.Length);
        for (int i = 0; i < rows.Length; i++)
            below[i] = x[rows[i]];
        for (int j = own.Length - 1; j >= 0; j--)
        {
            ReadOnlySpan<double> column = panel.Column(j);
            double known = simd.Dot(own[(j + 1)..], column[(j + 1)..]) + simd.Dot(below, column[own.Length..]);
            own[j] = (own[j] - known) / column[j];
        }
    }
}
