using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>Solves for several right-hand sides in one sweep of a supernodal factor. Each side is a row of a panel.</summary>
internal sealed class BlockSolver(SupernodalPlan plan, int sides)
{
    private readonly double[] _permuted = new double[sides * plan.Shape.Order.Length];
    private readonly double[] _gathered = new double[sides * plan.Shape.MostBelow];

    /// <summary>X ← XH⁻¹.</summary>
    [MethodImpl(Hot)]
    public void Solve(Span<double> factor, Panel x)
    {
        Supernodes shape = plan.Shape;
        var y = new Panel(_permuted, sides, x.Columns);
        for (int k = 0; k < x.Columns; k++)
            x.Column(shape.Order[k]).CopyTo(y.Column(k));
        for (int s = 0; s < shape.Count; s++)
            StepForward(shape.PanelOf(s, factor), shape.Below(s), y[.., shape.ColumnsOf(s)], y);
        for (int s = shape.Count - 1; s >= 0; s--)
            StepBackward(shape.PanelOf(s, factor), shape.Below(s), y[.., shape.ColumnsOf(s)], y);
        for (int k = 0; k < x.Columns; k++)
            y.Column(k).CopyTo(x.Column(shape.Order[k]));
    }

    /// <summary>Y₁ ← Y₁L₁₁⁻ᵀ,  Y₂ ← Y₂ − Y₁L₂₁ᵀ, where Y₁ is the supernode's own columns.</summary>
    [MethodImpl(Hot)]
    private void StepForward(Panel supernode, ReadOnlySpan<int> below, Panel own, Panel y)
    {
        DenseKernels dense = plan.Backend.Dense;
        var update = new Panel(_gathered, sides, below.Length);
        dense.DivideRight(supernode[..own.Columns, ..], transpose: true, own);
        dense.Multiply(1, own, false, supernode[own.Columns.., ..], true, update, accumulate: false);
        for (int i = 0; i < below.Length; i++)
            plan.Backend.Simd.AddScaled(-1, update.Column(i), y.Column(below[i]));
    }

    /// <summary>Y₁ ← (Y₁ − Y₂L₂₁)L₁₁⁻¹.</summary>
    [MethodImpl(Hot)]
    private void StepBackward(Panel supernode, ReadOnlySpan<int> below, Panel own, Panel y)
    {
        DenseKernels dense = plan.Backend.Dense;
        var solved = new Panel(_gathered, sides, below.Length);
        for (int i = 0; i < below.Length; i++)
            y.Column(below[i]).CopyTo(solved.Column(i));
        dense.Multiply(-1, solved, false, supernode[own.Columns.., ..], false, own, accumulate: true);
        dense.DivideRight(supernode[..own.Columns, ..], transpose: false, own);
    }
}
