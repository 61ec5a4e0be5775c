using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The curvature structure of the Cox model. Each death picks subject i from its risk set with probability pᵢ, and adds
/// Σ pᵢzᵢzᵢᵀ − āāᵀ to the curvature, where ā = Σ pᵢzᵢ. Running sums over the risk set give all of it in O(m · nnz(Z)),
/// with nothing of size n × n or n × m. H is dense.
/// </summary>
internal sealed class RiskSets : BoundLikelihood
{
    private readonly DesignMatrix _z;
    private readonly CrossProduct _product;
    private readonly Timeline _timeline;
    private readonly Ties _ties;

    // Z by subject, and each subject's row of the design.
    private readonly SparseRows _rows;
    private readonly int[] _rowOf;

    public RiskSets(DesignMatrix z, Timeline timeline, Ties ties, PatternBuilder builder)
    {
        DenseLimit.Require(
            builder.Size,
            "a Cox model couples all its latent values, and this one has",
            "use fewer groups, or a coarser mesh"
        );
        builder.AddClique([.. Enumerable.Range(0, builder.Size)]);
        Pattern = builder.Build();
        _rowOf = Array.ConvertAll(timeline.RowOf, row => z.Order.Target[row]);
        (_z, _product, _timeline, _ties, _rows) = (
            z,
            new CrossProduct(z, z, Pattern),
            timeline,
            ties,
            SparseRows.Of(z, Supernodes.Invert(_rowOf))
        );
    }

    public override SymmetricPattern Pattern { get; }

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    private sealed class Pass(RiskSets owner, Backend backend) : LikelihoodPass
    {
        private readonly Simd _simd = backend.Simd;
        private readonly SparseRows _rows = owner._rows;
        private readonly int[] _rowOf = owner._rowOf;
        private readonly RowOrder _order = owner._z.Order;
        private readonly int _size = owner.Pattern.Size;
        private readonly BlockScratch _scratch = new(backend.Simd);
        private readonly RiskWalk _walk = new(owner._timeline, owner._ties);

        // By the design's row; then by subject: its risk r, its Σ pᵢ over all deaths divided by r, and a spare.
        private readonly double[] _byRow = new double[owner._rowOf.Length];
        private readonly double[] _risk = new double[owner._rowOf.Length],
            _hazard = new double[owner._rowOf.Length],
            _spare = new double[owner._rowOf.Length];

        // a = Σ r z over the risk set and d the same over the dying; then Σa, Σd, and the sum of Σā/n over deaths so far.
        private readonly double[] _a = new double[owner.Pattern.Size],
            _d = new double[owner.Pattern.Size];
        private readonly double[] _sigmaA = new double[owner.Pattern.Size],
            _sigmaD = new double[owner.Pattern.Size],
            _v = new double[owner.Pattern.Size];
        private readonly double[] _square = new double[owner.Pattern.Size * owner.Pattern.Size];
        private readonly double[] _remaining = new double[owner._timeline.Steps.Length];

        private ReadOnlySpan<Move> Moves => CollectionsMarshal.AsSpan(_walk.Moves);

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            double value = Walk(w);
            if (!double.IsFinite(value))
                return value;
            for (int subject = 0; subject < _risk.Length; subject++)
                _byRow[_rowOf[subject]] = _risk[subject] * _hazard[subject];
            curvature.Clear();
            for (int b = 0; !curvature.IsEmpty && b < _order.Blocks; b++)
                owner._product.Add(_order.Block(b), _byRow.AsSpan(_order.Block(b).FirstRow), _scratch, curvature);

            // The score is its weight for a death, less Σ pᵢ.
            foreach (Timeline.Step step in owner._timeline.Steps)
            {
                for (int subject = step.Joined - step.Deaths; subject < step.Joined; subject++)
                    _byRow[_rowOf[subject]] -= owner._timeline.Weights[subject];
            }

            owner._z.Transposed(_byRow, _scratch, gradient);
            foreach (ref double entry in gradient)
                entry = -entry;
            if (curvature.IsEmpty)
                return value;
            SumOuterProducts();
            for (int j = 0, p = 0; j < _size; j++)
            {
                for (int i = j; i < _size; i++)
                    curvature[p++] -= _square[j * _size + i] + _square[i * _size + j];
            }

            return value;
        }

        /// <summary>tᵢ = Σ pᵢ (Sᵢᵢ − s̄ + 2āᵀΣā − 2zᵢᵀΣā) over deaths, where s̄ = Σ pᵢSᵢᵢ.</summary>
        public override void Differentiate(
            double[] w,
            double[] covariance,
            Span<double> skew,
            Span<double> direct,
            ReadOnlySpan<double[]> mixed
        )
        {
            Walk(w);
            for (int b = 0; b < _order.Blocks; b++)
            {
                RowBlock block = _order.Block(b);
                owner._product.Variances(block, covariance, _scratch, _byRow.AsSpan(block.FirstRow, block.Rows));
            }

            for (int j = 0, p = 0; j < _size; j++)
            {
                for (int i = j; i < _size; i++)
                    _square[j * _size + i] = _square[i * _size + j] = covariance[p++] * (i == j ? 1 : 0.5);
            }

            double[] s = _spare,
                t = _hazard;
            for (int subject = 0; subject < s.Length; subject++)
                t[subject] *= s[subject] = _byRow[_rowOf[subject]];
            Contract(s, t);
            for (int subject = 0; subject < t.Length; subject++)
                _byRow[_rowOf[subject]] = _risk[subject] * t[subject];
            owner._z.Transposed(_byRow, _scratch, skew);
        }

        /// <summary>Gives ℓ, and finds each subject's risk and hazard: the running Σ 1/n as it leaves, less that as it joined.</summary>
        [MethodImpl(Hot)]
        private double Walk(double[] w)
        {
            owner._z.Predict(w, _scratch, _byRow);
            for (int subject = 0; subject < _risk.Length; subject++)
                (_risk[subject], _hazard[subject]) = (_byRow[_rowOf[subject]], 0);
            double value = _walk.Plan(_risk),
                running = 0;
            foreach ((MoveKind kind, int index) in Moves)
            {
                if (kind == MoveKind.Reset)
                {
                    running = 0;
                }
                else if (kind == MoveKind.Deaths)
                {
                    running += _walk.Sums[index].F0;
                    foreach (ref double own in _hazard.AsSpan(Dying(index)))
                        own -= _walk.Sums[index].F1;
                }
                else
                {
                    _hazard[index] += kind == MoveKind.Join ? -running : running;
                }
            }

            return value;
        }

        /// <summary>
        /// Leaves Σ āāᵀ as the square plus its transpose. Its main part is Σ G₀aaᵀ, summed by parts: a move that adds
        /// rz to a changes aaᵀ by rz(a + ½rz)ᵀ and its transpose, for all the deaths that remain in the epoch.
        /// </summary>
        [MethodImpl(Hot)]
        private void SumOuterProducts()
        {
            double remaining = 0;
            for (int k = Moves.Length - 1; k >= 0; k--)
            {
                if (Moves[k].Kind == MoveKind.Reset)
                    remaining = 0;
                else if (Moves[k].Kind == MoveKind.Deaths)
                    _remaining[Moves[k].Index] = remaining += _walk.Sums[Moves[k].Index].G0;
            }

            Array.Clear(_square);
            for (int k = 0, from = 0; k < Moves.Length; k++)
            {
                (MoveKind kind, int step) = Moves[k];
                if (kind == MoveKind.Reset)
                {
                    Array.Clear(_a);
                    from = k + 1;
                }
                else if (kind == MoveKind.Deaths)
                {
                    foreach ((MoveKind way, int subject) in Moves[from..k])
                    {
                        double r = way == MoveKind.Join ? _risk[subject] : -_risk[subject];
                        _rows.AddTo(subject, r / 2, _a);
                        AddOuter(subject, _remaining[step] * r, _a);
                        _rows.AddTo(subject, r / 2, _a);
                    }

                    from = k + 1;
                    if (_walk.Sums[step].G1 > 0)
                        AddTies(step);
                }
            }
        }

        /// <summary>Efron's further −G₁(adᵀ + daᵀ) + G₂ddᵀ.</summary>
        private void AddTies(int step)
        {
            (Range dying, StepSums sums) = (Dying(step), _walk.Sums[step]);
            Array.Clear(_d);
            for (int subject = dying.Start.Value; subject < dying.End.Value; subject++)
                _rows.AddTo(subject, _risk[subject] * sums.G2 / 2, _d);
            _simd.AddScaled(-sums.G1, _a, _d);
            for (int subject = dying.Start.Value; subject < dying.End.Value; subject++)
                AddOuter(subject, _risk[subject], _d);
        }

        /// <summary>Adds to t, divided by the risk, the terms that the risk sets bring.</summary>
        [MethodImpl(Hot)]
        private void Contract(double[] s, double[] t)
        {
            double totalS = 0,
                running = 0;
            Array.Clear(_a);
            foreach ((MoveKind kind, int index) in Moves)
            {
                if (kind == MoveKind.Reset)
                {
                    (totalS, running) = (0, 0);
                    Array.Clear(_a);
                    Array.Clear(_sigmaA);
                    Array.Clear(_v);
                }
                else if (kind == MoveKind.Deaths)
                {
                    running += ContractDeaths(index, totalS, s, t);
                }
                else
                {
                    double sign = kind == MoveKind.Join ? 1 : -1;
                    t[index] -= sign * (running - 2 * _rows.Dot(index, _v));
                    if (kind != MoveKind.Retire)
                        totalS += Gather(index, sign, s, _a, _sigmaA);
                }
            }
        }

        /// <summary>Gives a step's Σ (2āᵀΣā − s̄)/n, adds its Σ Σā/n to the running vector, and takes back the dying's shares of both.</summary>
        [MethodImpl(Hot)]
        private double ContractDeaths(int step, double totalS, double[] s, double[] t)
        {
            (StepSums sums, (int first, int deaths)) = (_walk.Sums[step], Dying(step).GetOffsetAndLength(s.Length));
            double aa = _simd.Dot(_a, _sigmaA);
            _simd.AddScaled(sums.G0, _sigmaA, _v);
            if (sums.G1 == 0)
                return (2 * aa / sums.A - totalS) * sums.G0;

            double dyingS = 0,
                whole = 0,
                shared = 0;
            Array.Clear(_d);
            Array.Clear(_sigmaD);
            for (int subject = first; subject < first + deaths; subject++)
                dyingS += Gather(subject, 1, s, _d, _sigmaD);
            (double ad, double dd) = (_simd.Dot(_a, _sigmaD), _simd.Dot(_d, _sigmaD));
            for (int l = 0; l < deaths; l++)
            {
                double f = _walk.Share(l, deaths),
                    n = sums.A - f * sums.D,
                    term =
                        owner._timeline.Steps[step].Weight
                        * (2 * (aa - 2 * f * ad + f * f * dd) / n - totalS + f * dyingS)
                        / (n * n);
                (whole, shared) = (whole + term, shared + f * term);
            }

            _simd.AddScaled(-sums.G1, _sigmaD, _v);
            for (int subject = first; subject < first + deaths; subject++)
                t[subject] -=
                    shared - 2 * (sums.G1 * _rows.Dot(subject, _sigmaA) - sums.G2 * _rows.Dot(subject, _sigmaD));
            return whole;
        }

        /// <summary>Adds ±rz to a sum and ±rΣz to Σ times it, and gives ±rS.</summary>
        [MethodImpl(Hot)]
        private double Gather(int subject, double sign, double[] s, double[] sum, double[] sigmaSum)
        {
            double r = sign * _risk[subject];
            _rows.AddTo(subject, r, sum);
            _simd.AddColumns(_rows.Columns(subject), _rows.Values(subject), r, _square, sigmaSum);
            return r * s[subject];
        }

        /// <summary>square += scale · x zᵀ.</summary>
        private void AddOuter(int subject, double scale, double[] x) =>
            _simd.AddToColumns(_rows.Columns(subject), _rows.Values(subject), scale, x, _square);

        private Range Dying(int step) =>
            (owner._timeline.Steps[step].Joined - owner._timeline.Steps[step].Deaths)..owner
                ._timeline
                .Steps[step]
                .Joined;
    }
}
