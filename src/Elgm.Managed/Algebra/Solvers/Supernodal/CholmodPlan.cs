using System.Runtime.CompilerServices;
using Elgm.Native;

namespace Elgm.Algebra;

/// <summary>CHOLMOD's ordering and supernodal factorisation.</summary>
internal sealed class CholmodPlan : SupernodalPlan
{
    private readonly CholmodFactor _analysed;

    // H is handed over already permuted, which saves CHOLMOD two transposes a call.
    private readonly SymmetricPattern _permuted;
    private readonly int[] _permutedPositions;

    private CholmodPlan(
        CholmodFactor analysed,
        Supernodes shape,
        SymmetricPattern pattern,
        SymmetricPattern permuted,
        int[] permutedPositions,
        Backend backend
    )
        : base(backend.SparseName, shape, pattern, backend)
    {
        _analysed = analysed;
        _permuted = permuted;
        _permutedPositions = permutedPositions;
    }

    public static CholmodPlan Analyse(SymmetricPattern pattern, int[]? ordering, Backend backend)
    {
        var analysed = CholmodFactor.Analyse(pattern.Starts, pattern.Rows, ordering, out CholmodLayout layout);
        var shape = Supernodes.Of(
            [.. layout.Permutation],
            [.. layout.FirstColumn],
            [.. layout.FirstRow],
            [.. layout.Rows]
        );
        SymmetricPattern permuted = pattern.Permute(shape.Place);
        int[] permutedPositions = pattern.Map((i, j) => permuted.PositionOf(shape.Place[i], shape.Place[j]));
        return new CholmodPlan(analysed, shape, pattern, permuted, permutedPositions, backend);
    }

    public override Cholesky NewFactor() => new Factor(this);

    public override void Dispose()
    {
        _analysed.Dispose();
        base.Dispose();
    }

    private sealed class Factor(CholmodPlan plan) : SupernodalFactor(plan)
    {
        private readonly CholmodFactor _native = plan._analysed.Clone();
        private readonly double[] _matrix = new double[plan._permuted.Count];

        protected override Span<double> Values => _native.Values;

        public override void Dispose()
        {
            _native.Dispose();
            base.Dispose();
        }

        [MethodImpl(Hot)]
        protected override bool TryFactorValues(ReadOnlySpan<double> matrix)
        {
            int[] positions = plan._permutedPositions;
            for (int p = 0; p < positions.Length; p++)
                _matrix[positions[p]] = matrix[p];
            return _native.TryRefactor(plan._permuted.Starts, plan._permuted.Rows, _matrix);
        }

        protected override void SolveTriangle(bool transposed, Span<double> x) => _native.Solve(transposed, x);
    }
}
