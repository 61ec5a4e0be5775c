using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>Solves for several right-hand sides in one sweep of a supernodal factor. Each side is a row of a panel.</summary>
internal sealed class BlockSolver(CholeskyPlan plan, int sides)
{
    private readonly double[] _permuted = new double[sides * plan.Shape.Order.Length],
        _gathered = new double[sides * plan.Shape.MostBelow];

    /// <summary>X ← XH⁻¹.</summary>
    [MethodImpl(Hot)]
    public void Solve(Span<double> factor, Panel x)
    {
        (Supernodes shape, DenseKernels dense) = (plan.Shape, plan.Backend.Dense);
        var y = new Panel(_permuted, sides, x.Columns);
        for (int k = 0; k < x.Columns; k++)
            x.Column(shape.Order[k]).CopyTo(y.Column(k));
        for (int step = 0; step < 2 * shape.Count; step++)
        {
            bool forward = step < shape.Count;
            int s = forward ? step : 2 * shape.Count - 1 - step,
                width = shape.Width(s);
            ReadOnlySpan<int> rows = shape.Below(s);
            Panel panel = shape.PanelOf(s, factor),
                own = y[.., shape.FirstColumn(s)..(shape.FirstColumn(s) + width)],
                others = new(_gathered, sides, rows.Length);
            if (forward)
            {
                dense.DivideRight(panel[..width, ..], transpose: true, own);
                dense.Multiply(1, own, false, panel[width.., ..], true, others, accumulate: false);
                for (int i = 0; i < rows.Length; i++)
                    plan.Backend.Simd.AddScaled(-1, others.Column(i), y.Column(rows[i]));
                continue;
            }

            for (int i = 0; i < rows.Length; i++)
                y.Column(rows[i]).CopyTo(others.Column(i));
            dense.Multiply(-1, others, false, panel[width.., ..], false, own, accumulate: true);
            dense.DivideRight(panel[..width, ..], transpose: false, own);
        }

        for (int k = 0; k < x.Columns; k++)
            y.Column(k).CopyTo(x.Column(shape.Order[k]));
    }
}
