using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>PHPᵀ = LLᵀ, with L stored by supernodes. Vectors are in the order of H.</summary>
internal sealed class SupernodalFactor : Cholesky
{
    // For up to this many right-hand sides, a sweep for each is quicker than one sweep by small products.
    private const int FewSides = 6;

    private readonly SupernodalPlan _plan;
    private readonly TreeWorkers _workers;
    private readonly LeftLooking _factorisation;
    private readonly TriangularSolver _triangle;

    // The panels of L, end to end; and a vector in the order of L.
    private readonly double[] _values;
    private readonly double[] _permuted;

    private SelectedInverse? _inverse;
    private BlockSolver? _blockSolver;

    public SupernodalFactor(SupernodalPlan plan)
    {
        _plan = plan;
        _values = new double[plan.ValueCount];
        _permuted = new double[plan.Ordering.Length];
        _workers = new(plan);
        _factorisation = new(plan, _values, _workers);
        _triangle = new(plan.Shape, _values, plan.Backend.Simd);
    }

    public override int Normals => _permuted.Length;

    public override void UseThreads(int threads) => _workers.Threads = threads;

    [MethodImpl(Hot)]
    public override bool TryFactor(ReadOnlySpan<double> matrix)
    {
        int[] positions = _plan.Positions;
        Array.Clear(_values);
        for (int p = 0; p < positions.Length; p++)
            _values[positions[p]] = matrix[p];
        if (!_factorisation.TryRun())
            return false;

        // log |H| = 2 Σ log Lⱼⱼ
        double sum = 0;
        for (int s = 0; s < _plan.Shape.Count; s++)
        {
            Panel panel = _plan.Shape.PanelOf(s, _values);
            for (int j = 0; j < panel.Columns; j++)
                sum += Math.Log(panel[j, j]);
        }

        LogDeterminant = 2 * sum;
        return double.IsFinite(sum);
    }

    /// <summary>x ← H⁻¹x.</summary>
    public override void Solve(Span<double> x) => SolveRow(new Panel(x[.._permuted.Length], 1, _permuted.Length), 0);

    public override void SolveRows(Panel x)
    {
        if (x.Rows > FewSides)
        {
            _blockSolver ??= new BlockSolver(_plan, x.Rows);
            _blockSolver.Solve(_values, x);
            return;
        }

        for (int row = 0; row < x.Rows; row++)
            SolveRow(x, row);
    }

    /// <summary>z ← PᵀL⁻ᵀz, which turns standard normals into a draw from N(0, H⁻¹).</summary>
    [MethodImpl(Hot)]
    public override void Colour(Span<double> z)
    {
        int[] order = _plan.Ordering;
        z.CopyTo(_permuted);
        _triangle.Backward(_permuted);
        for (int k = 0; k < order.Length; k++)
            z[order[k]] = _permuted[k];
    }

    /// <summary>H⁻¹ on the pattern of H.</summary>
    public override void SelectedInverse(Span<double> destination)
    {
        _inverse ??= new SelectedInverse(_plan, _values, _workers);
        _inverse.Compute(destination);
    }

    [MethodImpl(Hot)]
    private void SolveRow(Panel x, int row)
    {
        int[] order = _plan.Ordering;
        for (int k = 0; k < order.Length; k++)
            _permuted[k] = x[row, order[k]];
        _triangle.Forward(_permuted);
        _triangle.Backward(_permuted);
        for (int k = 0; k < order.Length; k++)
            x[row, order[k]] = _permuted[k];
    }
}
