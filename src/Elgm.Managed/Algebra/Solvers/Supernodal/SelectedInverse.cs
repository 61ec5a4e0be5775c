using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>Takahashi's recursion by supernodes: Σ = (LLᵀ)⁻¹ where L is non-zero, from the last supernode back.</summary>
internal sealed class SelectedInverse(SupernodalPlan plan)
{
    private readonly double[] _sigma = new double[plan.Shape.ValueCount];
    private readonly double[] _ratio = new double[plan.Shape.LargestBelowPanel];
    private readonly double[] _corner = new double[checked(plan.Shape.MostBelow * plan.Shape.MostBelow)];
    private readonly int[] _depths = new int[plan.Shape.MostBelow];

    [MethodImpl(Hot)]
    public void Compute(Span<double> factor, Span<double> destination)
    {
        Supernodes shape = plan.Shape;
        DenseKernels dense = plan.Backend.Dense;
        factor.CopyTo(_sigma);
        for (int s = shape.Count - 1; s >= 0; s--)
        {
            int width = shape.Width(s);
            Panel panel = shape.PanelOf(s, _sigma);
            Panel top = panel[..width, ..];
            Panel below = panel[width.., ..];
            var ratio = new Panel(_ratio, below.Rows, width);

            // Y = L₂₁L₁₁⁻¹,  Σ₂₁ = −Σ₂₂Y,  Σ₁₁ = (L₁₁L₁₁ᵀ)⁻¹ − YᵀΣ₂₁
            below.CopyTo(ratio);
            dense.DivideRight(top, transpose: false, ratio);
            dense.Multiply(-1, GatherCorner(shape.Below(s)), false, ratio, false, below, accumulate: false);
            dense.InvertFactored(top);
            dense.Multiply(-1, ratio, true, below, false, top, accumulate: true);
        }

        int[] positions = plan.Positions;
        for (int p = 0; p < positions.Length; p++)
            destination[p] = _sigma[positions[p]];
    }

    /// <summary>Σ₂₂, the part of Σ on the given rows, from the supernodes already done.</summary>
    [MethodImpl(Hot)]
    private Panel GatherCorner(ReadOnlySpan<int> rows)
    {
        int n = rows.Length;
        for (int j = 0; j < n; j++)
        {
            int start = plan.Shape.LocateColumn(rows, j, _depths);
            ReadOnlySpan<int> depths = _depths.AsSpan(j..n);
            Span<double> column = _corner.AsSpan(j * n + j, depths.Length);
            Span<double> source = _sigma.AsSpan(start);
            for (int i = 0; i < depths.Length; i++)
                column[i] = source[depths[i]];
        }

        var corner = new Panel(_corner, n, n);
        corner.Mirror();
        return corner;
    }
}
