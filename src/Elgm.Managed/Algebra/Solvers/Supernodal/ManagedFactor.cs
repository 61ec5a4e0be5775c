using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>A right-looking supernodal factorisation over the back end's dense kernels.</summary>
internal sealed class ManagedFactor(SupernodalPlan plan) : SupernodalFactor(plan)
{
    // The columns of an update that are formed at once.
    private const int Strip = 32;

    private readonly double[] _values = new double[plan.Shape.ValueCount];
    private readonly double[] _update = new double[Strip * plan.Shape.MostBelow];
    private readonly int[] _depths = new int[plan.Shape.MostBelow];

    protected override Span<double> Values => _values;

    [MethodImpl(Hot)]
    protected override bool TryFactorValues(ReadOnlySpan<double> matrix)
    {
        Supernodes shape = Plan.Shape;
        DenseKernels dense = Plan.Backend.Dense;
        int[] positions = Plan.Positions;
        Array.Clear(_values);
        for (int p = 0; p < positions.Length; p++)
            _values[positions[p]] = matrix[p];
        for (int s = 0; s < shape.Count; s++)
        {
            Panel panel = shape.PanelOf(s, _values);
            Panel top = panel[..panel.Columns, ..];
            Panel below = panel[panel.Columns.., ..];

            // A₁₁ = L₁₁L₁₁ᵀ,  L₂₁ = A₂₁L₁₁⁻ᵀ,  A₂₂ ← A₂₂ − L₂₁L₂₁ᵀ
            if (!dense.TryFactor(top))
                return false;
            dense.DivideRight(top, transpose: true, below);
            SubtractSquare(below, shape.Below(s));
        }

        return true;
    }

    /// <summary>A₂₂ ← A₂₂ − L₂₁L₂₁ᵀ, where A₂₂ is on the given rows and lies in later supernodes.</summary>
    [MethodImpl(Hot)]
    private void SubtractSquare(Panel below, ReadOnlySpan<int> rows)
    {
        Supernodes shape = Plan.Shape;
        for (int first = 0; first < rows.Length; first += Strip)
        {
            int end = Math.Min(first + Strip, rows.Length);
            var update = new Panel(_update, rows.Length - first, end - first);
            Panel strip = below[first..end, ..];
            Plan.Backend.Dense.Multiply(1, below[first.., ..], false, strip, true, update, accumulate: false);
            for (int j = first; j < end; j++)
            {
                int start = shape.LocateColumn(rows, j, _depths);
                for (int i = j; i < rows.Length; i++)
                    _values[start + _depths[i]] -= update[i - first, j - first];
            }
        }
    }

    protected override void SolveTriangle(bool transposed, Span<double> x)
    {
        Supernodes shape = Plan.Shape;
        for (int step = 0; step < shape.Count; step++)
        {
            int s = transposed ? shape.Count - 1 - step : step;
            Panel panel = shape.PanelOf(s, _values);
            Span<double> own = x[shape.ColumnsOf(s)];
            if (transposed)
                SolveBackward(panel, shape.Below(s), own, x);
            else
                SolveForward(panel, shape.Below(s), own, x);
        }
    }

    [MethodImpl(Hot)]
    private void SolveForward(Panel panel, ReadOnlySpan<int> below, Span<double> own, Span<double> x)
    {
        for (int j = 0; j < own.Length; j++)
        {
            ReadOnlySpan<double> column = panel.Column(j);
            double value = own[j] / column[j];
            own[j] = value;
            Plan.Backend.Simd.AddScaled(-value, column[(j + 1)..own.Length], own[(j + 1)..]);
            for (int i = 0; i < below.Length; i++)
                x[below[i]] -= value * column[own.Length + i];
        }
    }

    [MethodImpl(Hot)]
    private void SolveBackward(Panel panel, ReadOnlySpan<int> below, Span<double> own, Span<double> x)
    {
        for (int j = own.Length - 1; j >= 0; j--)
        {
            ReadOnlySpan<double> column = panel.Column(j);
            double known = Plan.Backend.Simd.Dot(own[(j + 1)..], column[(j + 1)..]);
            for (int i = 0; i < below.Length; i++)
                known += x[below[i]] * column[own.Length + i];
            own[j] = (own[j] - known) / column[j];
        }
    }
}
