using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>PHPᵀ = LLᵀ, with L stored by supernodes. Vectors are in the order of H.</summary>
internal abstract class SupernodalFactor(SupernodalPlan plan) : Cholesky
{
    private readonly double[] _permuted = new double[plan.Shape.Order.Length];
    private SelectedInverse? _inverse;
    private BlockSolver? _blockSolver;

    public override int Normals => _permuted.Length;

    protected SupernodalPlan Plan => plan;

    /// <summary>The panels of L, end to end.</summary>
    protected abstract Span<double> Values { get; }

    [MethodImpl(Hot)]
    public override bool TryFactor(ReadOnlySpan<double> matrix)
    {
        if (!TryFactorValues(matrix))
            return false;

        // log |H| = 2 Σ log Lⱼⱼ
        double sum = 0;
        Span<double> values = Values;
        for (int s = 0; s < plan.Shape.Count; s++)
        {
            Panel panel = plan.Shape.PanelOf(s, values);
            for (int j = 0; j < panel.Columns; j++)
                sum += Math.Log(panel[j, j]);
        }

        LogDeterminant = 2 * sum;
        return double.IsFinite(sum);
    }

    /// <summary>x ← H⁻¹x.</summary>
    public override void Solve(Span<double> x)
    {
        int[] order = plan.Shape.Order;
        for (int k = 0; k < order.Length; k++)
            _permuted[k] = x[order[k]];
        SolveTriangle(transposed: false, _permuted);
        FinishSolve(x);
    }

    public override void SolveRows(Panel x)
    {
        _blockSolver ??= new BlockSolver(plan, x.Rows);
        _blockSolver.Solve(Values, x);
    }

    /// <summary>z ← PᵀL⁻ᵀz, which turns standard normals into a draw from N(0, H⁻¹).</summary>
    public override void Colour(Span<double> z)
    {
        z.CopyTo(_permuted);
        FinishSolve(z);
    }

    /// <summary>H⁻¹ on the pattern of H.</summary>
    public override void SelectedInverse(Span<double> destination)
    {
        _inverse ??= new SelectedInverse(plan);
        _inverse.Compute(Values, destination);
    }

    protected abstract bool TryFactorValues(ReadOnlySpan<double> matrix);

    /// <summary>x ← L⁻¹x or L⁻ᵀx, in the order of L.</summary>
    protected abstract void SolveTriangle(bool transposed, Span<double> x);

    private void FinishSolve(Span<double> destination)
    {
        SolveTriangle(transposed: true, _permuted);
        int[] order = plan.Shape.Order;
        for (int k = 0; k < order.Length; k++)
            destination[order[k]] = _permuted[k];
    }
}
