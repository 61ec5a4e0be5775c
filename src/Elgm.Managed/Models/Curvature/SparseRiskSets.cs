using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The Cox model with a sparse H, for many frailties or a large mesh. Each of some <see cref="Periods"/> gets a latent value
/// λ, its log baseline hazard, with the normal density of δ = λ − λ̂(w) and precision n. There n is the period's deaths, and
/// −λ̂ the mean log of their denominators. Integrating λ out leaves the partial likelihood exactly.
/// </summary>
/// <remarks>
/// Let bᵢ be subject i's expected deaths in a period. The curvature is taken to be Σ bᵢ (zᵢ, 1)(zᵢ, 1)ᵀ, as a Poisson
/// model's is. That leaves out only how the risk set's mean of z changes within a period, which is small and is measured.
/// The value and the gradient are exact, and so is the mode.
/// </remarks>
internal sealed class SparseRiskSets : BoundLikelihood
{
    private readonly DesignMatrix _z;
    private readonly CrossProduct _product;
    private readonly Timeline _timeline;
    private readonly Periods _periods;
    private readonly Ties _ties;

    // Z by subject, and each subject's row of the design.
    private readonly SparseRows _rows;
    private readonly int[] _rowOf;

    // For each subject and slot, the place in the pattern where its column meets the subject's first period.
    private readonly int[] _positions;

    // For each period: n, and the mean log denominator when every η is zero, from which λ is measured.
    private readonly double[] _deaths;
    private readonly double[] _origins;

    public SparseRiskSets(DesignMatrix z, Timeline timeline, Periods periods, Ties ties, PatternBuilder builder)
    {
        _z = z;
        _timeline = timeline;
        _periods = periods;
        _ties = ties;
        _rowOf = Array.ConvertAll(timeline.RowOf, row => z.Order.Target[row]);
        _rows = SparseRows.Of(z, Permutation.Invert(_rowOf));
        FirstBaseline = builder.Size - periods.Count;
        Pattern = Declare(builder);
        _product = new CrossProduct(z, z, Pattern);
        _positions = Locate();

        var walk = new RiskWalk(timeline, ties);
        walk.Plan(new double[_rowOf.Length]);
        _deaths = new double[periods.Count];
        _origins = new double[periods.Count];
        foreach ((int s, Timeline.Step step) in timeline.Steps.Index())
        {
            _deaths[periods.OfStep[s]] += step.Denominators * step.Weight;
            _origins[periods.OfStep[s]] += walk.Sums[s].Logarithms;
        }
    }

    public override SymmetricPattern Pattern { get; }

    private int FirstBaseline { get; }

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    /// <summary>A column meets every period of each of its subjects.</summary>
    [MethodImpl(Hot)]
    private SymmetricPattern Declare(PatternBuilder builder)
    {
        CrossProduct.Declare(_z, _z, builder);

        // For each column, a run of periods that has been added, which mostly covers its next subject's.
        var added = new (int First, int Last)[FirstBaseline];
        Array.Fill(added, (0, -1));
        foreach ((int subject, Periods.Stay stay) in _periods.Stays.Index())
        {
            if (stay.IsEmpty)
                continue;
            int first = _periods.OfStep[stay.First];
            int last = _periods.OfStep[stay.End - 1];
            foreach (int column in _rows.Columns(subject))
            {
                if (column == Slot.None || (first >= added[column].First && last <= added[column].Last))
                    continue;
                for (int period = first; period <= last; period++)
                    builder.Add(FirstBaseline + period, column);
                added[column] = (first, last);
            }
        }

        return builder.Build();
    }

    [MethodImpl(Hot)]
    private int[] Locate()
    {
        int width = _z.Slots.Length;
        int[] positions = new int[_rowOf.Length * width];
        foreach ((int subject, Periods.Stay stay) in _periods.Stays.Index())
        {
            ReadOnlySpan<int> columns = _rows.Columns(subject);
            for (int k = 0; k < width && !stay.IsEmpty; k++)
            {
                if (columns[k] != Slot.None)
                    positions[subject * width + k] = Pattern.PositionOf(
                        FirstBaseline + _periods.OfStep[stay.First],
                        columns[k]
                    );
            }
        }

        return positions;
    }

    private sealed class Pass(SparseRiskSets owner, Backend backend) : LikelihoodPass
    {
        private readonly Periods _periods = owner._periods;
        private readonly SparseRows _rows = owner._rows;
        private readonly RowOrder _order = owner._z.Order;
        private readonly double[] _deaths = owner._deaths;
        private readonly BlockScratch _scratch = new(backend);
        private readonly RiskWalk _walk = new(owner._timeline, owner._ties);
        private readonly int _firstBaseline = owner.FirstBaseline;
        private readonly int _width = owner._z.Slots.Length;

        // By row of the design.
        private readonly double[] _first = new double[owner._rowOf.Length];
        private readonly double[] _second = new double[owner._rowOf.Length];

        // By subject: r.
        private readonly double[] _risk = new double[owner._rowOf.Length];

        // By step: the sums of F₀ and of G₀ from there to the end of its period.
        private readonly double[] _hazardLeft = new double[owner._timeline.Steps.Length];
        private readonly double[] _squaresLeft = new double[owner._timeline.Steps.Length];

        // By period: δ; and for one subject, its b and its variances.
        private readonly double[] _gaps = new double[owner._periods.Count];
        private readonly double[] _expected = new double[owner._periods.Count];
        private readonly double[] _variances = new double[owner._periods.Count];

        private double _curvatureError;

        public override double CurvatureError => _curvatureError;

        [MethodImpl(Hot)]
        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            double value = Walk(w);
            if (!double.IsFinite(value))
                return value;

            // A subject's score is its weight if it dies, less Σ b (1 + δ). Its own curvature is Σ b.
            curvature.Clear();
            for (int subject = 0; subject < _risk.Length; subject++)
            {
                ReadOnlySpan<double> b = Expected(subject, out int firstPeriod);
                double total = 0;
                double pull = 0;
                for (int k = 0; k < b.Length; k++)
                {
                    total += b[k];
                    pull += b[k] * _gaps[firstPeriod + k];
                }

                double deaths = _periods.Stays[subject].Dies ? owner._timeline.Weights[subject] : 0;
                _first[owner._rowOf[subject]] = deaths - total - pull;
                _second[owner._rowOf[subject]] = total;
                if (!curvature.IsEmpty)
                    AddCrossTerms(subject, b, curvature);
            }

            owner._z.Transposed(_first, _scratch, gradient);
            for (int period = 0; period < _gaps.Length; period++)
            {
                double n = _deaths[period];
                value += (Math.Log(n / Math.Tau) - n * _gaps[period] * _gaps[period]) / 2;
                gradient[_firstBaseline + period] = -n * _gaps[period];
                if (!curvature.IsEmpty)
                    curvature[owner.Pattern.Starts[_firstBaseline + period]] = n;
            }

            for (int b = 0; b < _order.Blocks && !curvature.IsEmpty; b++)
                owner._product.Add(_order.Block(b), _second.AsSpan(_order.Block(b).FirstRow), _scratch, curvature);
            return value;
        }

        /// <summary>t = Σ b (Var(η + λ) − 1/n) (z, 1), over subjects and their periods.</summary>
        [MethodImpl(Hot)]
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
                owner._product.Variances(block, covariance, _scratch, _second.AsSpan(block.FirstRow, block.Rows));
            }

            // δ is not needed again, and its place takes each period's total.
            double[] byPeriod = _gaps;
            Array.Clear(byPeriod);
            _curvatureError = 0;
            for (int subject = 0; subject < _risk.Length; subject++)
            {
                ReadOnlySpan<double> b = Expected(subject, out int firstPeriod);
                ReadOnlySpan<double> variances = Variances(subject, firstPeriod, b.Length, covariance);
                double total = 0;
                for (int k = 0; k < b.Length; k++)
                {
                    total += b[k] * variances[k];
                    byPeriod[firstPeriod + k] += b[k] * variances[k];
                }

                _first[owner._rowOf[subject]] = total;
                if (!b.IsEmpty)
                    _curvatureError += LeftOut(subject, firstPeriod, b, variances) / 2;
            }

            owner._z.Transposed(_first, _scratch, skew);
            byPeriod.CopyTo(skew[_firstBaseline..]);
        }

        /// <summary>Gives the partial likelihood, and finds the risks, the hazards and δ.</summary>
        [MethodImpl(Hot)]
        private double Walk(double[] w)
        {
            owner._z.Predict(w, _scratch, _first);
            for (int subject = 0; subject < _risk.Length; subject++)
                _risk[subject] = _first[owner._rowOf[subject]];
            double value = _walk.Plan(_risk);

            for (int period = 0; period < _gaps.Length; period++)
            {
                double hazard = 0;
                double squares = 0;
                double logarithms = 0;
                for (int s = _periods.Starts[period + 1] - 1; s >= _periods.Starts[period]; s--)
                {
                    _hazardLeft[s] = hazard += _walk.Sums[s].F0;
                    _squaresLeft[s] = squares += _walk.Sums[s].G0;
                    logarithms += _walk.Sums[s].Logarithms;
                }

                _gaps[period] = w[_firstBaseline + period] + (logarithms - owner._origins[period]) / _deaths[period];
            }

            return value;
        }

        /// <summary>A subject's expected deaths in each of its periods: its risk times the hazards of its steps there.</summary>
        [MethodImpl(Inline)]
        private ReadOnlySpan<double> Expected(int subject, out int firstPeriod)
        {
            Periods.Stay stay = _periods.Stays[subject];
            firstPeriod = _periods.OfStep[stay.First];
            if (stay.IsEmpty)
                return [];

            double r = _risk[subject];
            int lastPeriod = _periods.OfStep[stay.End - 1];
            Span<double> b = _expected.AsSpan(0, lastPeriod - firstPeriod + 1);
            b[0] = r * (_hazardLeft[stay.First] - (stay.Dies ? _walk.Sums[stay.First].F1 : 0));
            for (int k = 1; k < b.Length; k++)
                b[k] = r * _hazardLeft[_periods.Starts[firstPeriod + k]];
            if (stay.End < _periods.Starts[lastPeriod + 1])
                b[^1] -= r * _hazardLeft[stay.End];
            return b;
        }

        [MethodImpl(Inline)]
        private void AddCrossTerms(int subject, ReadOnlySpan<double> b, Span<double> curvature)
        {
            // An empty slot has the value zero.
            ReadOnlySpan<double> z = _rows.Values(subject);
            for (int slot = 0; slot < z.Length; slot++)
            {
                if (z[slot] == 0)
                    continue;
                Span<double> entries = curvature.Slice(owner._positions[subject * _width + slot], b.Length);
                for (int k = 0; k < b.Length; k++)
                    entries[k] += z[slot] * b[k];
            }
        }

        /// <summary>Var(η + λ) − 1/n in each of a subject's periods: the variance of η less its risk set's mean.</summary>
        [MethodImpl(Inline)]
        private ReadOnlySpan<double> Variances(int subject, int firstPeriod, int count, double[] folded)
        {
            Span<double> variances = _variances.AsSpan(0, count);
            ReadOnlySpan<int> diagonals = owner.Pattern.Starts[(_firstBaseline + firstPeriod)..];
            double ofEta = _second[owner._rowOf[subject]];
            for (int k = 0; k < count; k++)
                variances[k] = ofEta + folded[diagonals[k]] - 1 / _deaths[firstPeriod + k];

            ReadOnlySpan<double> z = _rows.Values(subject);
            for (int slot = 0; slot < z.Length; slot++)
            {
                if (z[slot] == 0)
                    continue;
                ReadOnlySpan<double> entries = folded.AsSpan(owner._positions[subject * _width + slot], count);
                for (int k = 0; k < count; k++)
                    variances[k] += z[slot] * entries[k];
            }

            return variances;
        }

        /// <summary>
        /// A subject's share of tr(ΣR), for R the curvature that is left out. Its own entry of R is Σ p² − b²/n over a
        /// period's deaths, and matters only in the periods where it joins and leaves.
        /// </summary>
        [MethodImpl(Inline)]
        private double LeftOut(int subject, int firstPeriod, ReadOnlySpan<double> b, ReadOnlySpan<double> variances)
        {
            Periods.Stay stay = _periods.Stays[subject];
            StepSums own = _walk.Sums[stay.First];
            int lastPeriod = firstPeriod + b.Length - 1;
            double square = _risk[subject] * _risk[subject];
            double beyond = stay.End < _periods.Starts[lastPeriod + 1] ? _squaresLeft[stay.End] : 0;
            double inFirst =
                _squaresLeft[stay.First] - (stay.Dies ? 2 * own.G1 - own.G2 : 0) - (b.Length == 1 ? beyond : 0);
            double share = (square * inFirst - b[0] * b[0] / _deaths[firstPeriod]) * variances[0];
            if (b.Length == 1)
                return share;

            double inLast = _squaresLeft[_periods.Starts[lastPeriod]] - beyond;
            return share + (square * inLast - b[^1] * b[^1] / _deaths[lastPeriod]) * variances[^1];
        }
    }
}
