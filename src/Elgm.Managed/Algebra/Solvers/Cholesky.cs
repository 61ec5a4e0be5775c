using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>The factor of PHPᵀ = LLᵀ for one matrix at a time, with its workspace. Vectors are in the order of H.</summary>
internal abstract class Cholesky(CholeskyPlan plan) : IFactor
{
    private readonly double[] _permuted = new double[plan.Shape.Order.Length];
    private SelectedInverse? _inverse;
    private BlockSolver? _blockSolver;

    /// <summary>log |H|.</summary>
    public double LogDeterminant { get; private set; }

    public int Normals => _permuted.Length;

    protected CholeskyPlan Plan => plan;

    /// <summary>The panels of L, end to end.</summary>
    protected abstract Span<double> Values { get; }

    /// <summary>Factorises H, given on the plan's pattern; false unless it is finite and positive definite.</summary>
    [MethodImpl(Hot)]
    public bool TryFactor(ReadOnlySpan<double> matrix)
    {
        if (!TryFactorValues(matrix))
            return false;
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
    public void Solve(Span<double> x)
    {
        int[] order = plan.Shape.Order;
        for (int k = 0; k < order.Length; k++)
            _permuted[k] = x[order[k]];
        SolveTriangle(transposed: false, _permuted);
        FinishSolve(x);
    }

    /// <summary>X ← XH⁻¹, for a panel that has the same number of rows each time.</summary>
    public void SolveRows(Panel x) => (_blockSolver ??= new(plan, x.Rows)).Solve(Values, x);

    /// <summary>z ← PᵀL⁻ᵀz, which turns standard normals into a draw from N(0, H⁻¹).</summary>
    public void Colour(Span<double> z)
    {
        z.CopyTo(_permuted);
        FinishSolve(z);
    }

    /// <summary>H⁻¹ on the pattern of H.</summary>
    public void SelectedInverse(Span<double> destination) => (_inverse ??= new(plan)).Compute(Values, destination);

    public virtual void Dispose() { }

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
