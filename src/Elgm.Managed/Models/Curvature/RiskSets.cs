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
        _z = z;
        _product = new CrossProduct(z, z, Pattern);
        _timeline = timeline;
        _ties = ties;
        _rows = SparseRows.Of(z, Permutation.Invert(_rowOf));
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
        private readonly BlockScratch _scratch = new(backend);
        private readonly RiskWalk _walk = new(owner._timeline, owner._ties);
        private readonly Timeline.Step[] _steps = owner._timeline.Steps;

        // Anything on its way to or from the design's order.
        private readonly double[] _byRow = new double[owner._rowOf.Length];

        // By subject.
        private readonly double[] _risk = new double[owner._rowOf.Length]; // r
        private readonly double[] _hazard = new double[owner._rowOf.Length]; // Σ pᵢ over all deaths, divided by r
        private readonly double[] _variance = new double[owner._rowOf.Length]; // Sᵢᵢ

        // By latent value.
        private readonly double[] _a = new double[owner.Pattern.Size]; // Σ r z over the risk set
        private readonly double[] _d = new double[owner.Pattern.Size]; // the same over the dying
        private readonly double[] _sigmaA = new double[owner.Pattern.Size]; // Σa
        private readonly double[] _sigmaD = new double[owner.Pattern.Size]; // Σd
        private readonly double[] _v = new double[owner.Pattern.Size]; // the sum of Σā/n over the deaths so far

        // A full matrix: the outer products in an expansion, and Σ in a differentiation.
        private readonly double[] _square = new double[owner.Pattern.Size * owner.Pattern.Size];

        // By step: the sum of G₀ from there to the end of its epoch.
        private readonly double[] _remaining = new double[owner._timeline.Steps.Length];

        private ReadOnlySpan<Move> Moves => CollectionsMarshal.AsSpan(_walk.Moves);

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            double value = Walk(w);
            if (!double.IsFinite(value))
                return value;

            SpreadTimesRisk(_hazard);
            if (!curvature.IsEmpty)
                WriteCurvature(curvature);
            WriteGradient(gradient);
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
            FindVariances(covariance);
            Unfold(covariance);

            // The hazards' array goes on to hold t / r.
            double[] t = _hazard;
            for (int subject = 0; subject < t.Length; subject++)
                t[subject] *= _variance[subject];
            Contract(_variance, t);
            SpreadTimesRisk(t);
            owner._z.Transposed(_byRow, _scratch, skew);
        }

        private void SpreadTimesRisk(double[] bySubject)
        {
            for (int subject = 0; subject < _risk.Length; subject++)
                _byRow[_rowOf[subject]] = _risk[subject] * bySubject[subject];
        }

        /// <summary>Zᵀdiag(Σ pᵢ)Z − Σ āāᵀ, given each row's Σ pᵢ.</summary>
        private void WriteCurvature(Span<double> curvature)
        {
            curvature.Clear();
            for (int b = 0; b < _order.Blocks; b++)
            {
                RowBlock block = _order.Block(b);
                owner._product.Add(block, _byRow.AsSpan(block.FirstRow), _scratch, curvature);
            }

            SumOuterProducts();
            int entry = 0;
            for (int j = 0; j < _size; j++)
            {
                for (int i = j; i < _size; i++)
                    curvature[entry++] -= _square[j * _size + i] + _square[i * _size + j];
            }
        }

        /// <summary>A row's score is its weight if it dies, less its Σ pᵢ, which is given and overwritten.</summary>
        private void WriteGradient(Span<double> gradient)
        {
            foreach (Timeline.Step step in _steps)
            {
                for (int subject = step.FirstDying; subject < step.Joined; subject++)
                    _byRow[_rowOf[subject]] -= owner._timeline.Weights[subject];
            }

            owner._z.Transposed(_byRow, _scratch, gradient);
            foreach (ref double entry in gradient)
                entry = -entry;
        }

        private void FindVariances(double[] covariance)
        {
            for (int b = 0; b < _order.Blocks; b++)
            {
                RowBlock block = _order.Block(b);
                owner._product.Variances(block, covariance, _scratch, _byRow.AsSpan(block.FirstRow, block.Rows));
            }

            for (int subject = 0; subject < _variance.Length; subject++)
                _variance[subject] = _byRow[_rowOf[subject]];
        }

        /// <summary>Leaves Σ in the square. Folding doubled its entries off the diagonal.</summary>
        private void Unfold(double[] covariance)
        {
            int entry = 0;
            for (int j = 0; j < _size; j++)
            {
                for (int i = j; i < _size; i++)
                {
                    double value = covariance[entry++] * (i == j ? 1 : 0.5);
                    _square[j * _size + i] = value;
                    _square[i * _size + j] = value;
                }
            }
        }

        /// <summary>
        /// Gives ℓ, and finds each subject's risk and hazard: the running Σ 1/n as it leaves, less that as it joined.
        /// </summary>
        [MethodImpl(Hot)]
        private double Walk(double[] w)
        {
            owner._z.Predict(w, _scratch, _byRow);
            for (int subject = 0; subject < _risk.Length; subject++)
                _risk[subject] = _byRow[_rowOf[subject]];
            Array.Clear(_hazard);
            double value = _walk.Plan(_risk);
            double running = 0;
            foreach ((MoveKind kind, int index) in Moves)
            {
                if (kind == MoveKind.Reset)
                {
                    running = 0;
                }
                else if (kind == MoveKind.Deaths)
                {
                    running += _walk.Sums[index].F0;
                    foreach (ref double own in _hazard.AsSpan(_steps[index].FirstDying, _steps[index].Deaths))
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
            FindRemaining();
            Array.Clear(_square);
            int from = 0;
            for (int k = 0; k < Moves.Length; k++)
            {
                (MoveKind kind, int step) = Moves[k];
                if (kind == MoveKind.Reset)
                {
                    Array.Clear(_a);
                    from = k + 1;
                }
                else if (kind == MoveKind.Deaths)
                {
                    AddMoves(Moves[from..k], _remaining[step]);
                    from = k + 1;
                    if (_walk.Sums[step].G1 > 0)
                        AddTies(step);
                }
            }
        }

        [MethodImpl(Hot)]
        private void FindRemaining()
        {
            double remaining = 0;
            for (int k = Moves.Length - 1; k >= 0; k--)
            {
                (MoveKind kind, int step) = Moves[k];
                if (kind == MoveKind.Reset)
                {
                    remaining = 0;
                }
                else if (kind == MoveKind.Deaths)
                {
                    remaining += _walk.Sums[step].G0;
                    _remaining[step] = remaining;
                }
            }
        }

        [MethodImpl(Inline)]
        private void AddMoves(ReadOnlySpan<Move> moves, double remaining)
        {
            foreach ((MoveKind way, int subject) in moves)
            {
                double r = way == MoveKind.Join ? _risk[subject] : -_risk[subject];
                _rows.AddTo(subject, r / 2, _a);
                AddOuter(subject, remaining * r, _a);
                _rows.AddTo(subject, r / 2, _a);
            }
        }

        /// <summary>Efron's further −G₁(adᵀ + daᵀ) + G₂ddᵀ.</summary>
        private void AddTies(int step)
        {
            Timeline.Step now = _steps[step];
            StepSums sums = _walk.Sums[step];
            Array.Clear(_d);
            for (int subject = now.FirstDying; subject < now.Joined; subject++)
                _rows.AddTo(subject, _risk[subject] * sums.G2 / 2, _d);
            _simd.AddScaled(-sums.G1, _a, _d);
            for (int subject = now.FirstDying; subject < now.Joined; subject++)
                AddOuter(subject, _risk[subject], _d);
        }

        /// <summary>Adds to t, divided by the risk, the terms that the risk sets bring.</summary>
        [MethodImpl(Hot)]
        private void Contract(double[] s, double[] t)
        {
            double totalS = 0;
            double running = 0;
            Array.Clear(_a);
            foreach ((MoveKind kind, int index) in Moves)
            {
                if (kind == MoveKind.Reset)
                {
                    totalS = 0;
                    running = 0;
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

        /// <summary>
        /// Gives a step's Σ (2āᵀΣā − s̄)/n, adds its Σ Σā/n to the running vector, and takes back the dying's shares of
        /// both.
        /// </summary>
        [MethodImpl(Hot)]
        private double ContractDeaths(int step, double totalS, double[] s, double[] t)
        {
            Timeline.Step now = _steps[step];
            StepSums sums = _walk.Sums[step];
            double aa = _simd.Dot(_a, _sigmaA);
            _simd.AddScaled(sums.G0, _sigmaA, _v);
            if (sums.G1 == 0)
                return (2 * aa / sums.A - totalS) * sums.G0;

            double dyingS = 0;
            Array.Clear(_d);
            Array.Clear(_sigmaD);
            for (int subject = now.FirstDying; subject < now.Joined; subject++)
                dyingS += Gather(subject, 1, s, _d, _sigmaD);
            double ad = _simd.Dot(_a, _sigmaD);
            double dd = _simd.Dot(_d, _sigmaD);

            // Under Efron's method a death has ā = (a − fd) / n, and the dying's own shares are less by f.
            double whole = 0;
            double shared = 0;
            for (double l = 0; l < now.Denominators; )
            {
                (double count, double f) = _walk.Denominator(now, l);
                l += count;
                double n = sums.A - f * sums.D;
                double quadratic = aa - 2 * f * ad + f * f * dd;
                double term = count * now.Weight * (2 * quadratic / n - totalS + f * dyingS) / (n * n);
                whole += term;
                shared += f * term;
            }

            _simd.AddScaled(-sums.G1, _sigmaD, _v);
            for (int subject = now.FirstDying; subject < now.Joined; subject++)
            {
                double cross = sums.G1 * _rows.Dot(subject, _sigmaA) - sums.G2 * _rows.Dot(subject, _sigmaD);
                t[subject] -= shared - 2 * cross;
            }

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
    }
}
