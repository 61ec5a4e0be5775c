using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// The Cox model with a sparse H, for many frailties or a large mesh. Each of some <see cref="Periods"/> gets a latent value
/// λ, its log baseline hazard, with the normal density of δ = λ − λ̂(w) and precision n. There n is the period's deaths, and
/// −λ̂ the mean log of their denominators. Integrating λ out leaves the partial likelihood exactly.
/// </summary>
/// <remarks>
/// Let b be a row's expected deaths in a period. The curvature is taken to be Σ b (z, 1)(z, 1)ᵀ, as a Poisson model's is.
/// That leaves out only how the risk set's mean of z changes within a period, which is small and is measured. The value and
/// the gradient are exact, and so is the mode.
/// </remarks>
internal sealed class SparseRiskSets : BoundLikelihood
{
    private readonly DesignMatrix _z;
    private readonly CrossProduct _product;
    private readonly SparseRows _rows;
    private readonly PeriodTable _table;

    // For each row and slot, the place in the pattern where its column meets the row's first period.
    private readonly int[] _positions;

    public SparseRiskSets(DesignMatrix z, PeriodTable table, PatternBuilder builder)
    {
        _z = z;
        _table = table;
        _rows = SparseRows.Of(z, [.. Enumerable.Range(0, z.Order.Rows)]);
        FirstBaseline = builder.Size - table.Periods.Count;
        Pattern = Declare(builder);
        _product = new CrossProduct(z, z, Pattern);
        _positions = Locate();
    }

    public override SymmetricPattern Pattern { get; }

    private int FirstBaseline { get; }

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    /// <summary>A column meets every period of each of its rows.</summary>
    [MethodImpl(Hot)]
    private SymmetricPattern Declare(PatternBuilder builder)
    {
        CrossProduct.Declare(_z, _z, builder);

        // For each column, an unbroken run of periods that has been added, which mostly covers its next row's.
        var added = new (int First, int End)[FirstBaseline];
        for (int row = 0; row < _table.Spans.Length; row++)
        {
            (int first, int count, _) = _table.Spans[row];
            int end = first + count;
            foreach (int column in _rows.Columns(row))
            {
                if (column == Slot.None || count == 0)
                    continue;
                (int firstAdded, int endAdded) = added[column];
                for (int period = first; period < end; period++)
                {
                    if (period < firstAdded || period >= endAdded)
                        builder.Add(FirstBaseline + period, column);
                }

                bool touches = first <= endAdded && end >= firstAdded && endAdded > firstAdded;
                added[column] = touches ? (Math.Min(first, firstAdded), Math.Max(end, endAdded)) : (first, end);
            }
        }

        return builder.Build();
    }

    [MethodImpl(Hot)]
    private int[] Locate()
    {
        int width = _z.Slots.Length;
        int[] positions = new int[_table.Spans.Length * width];
        for (int row = 0; row < _table.Spans.Length; row++)
        {
            (int first, int count, _) = _table.Spans[row];
            ReadOnlySpan<int> columns = _rows.Columns(row);
            for (int slot = 0; slot < width; slot++)
            {
                if (count > 0 && columns[slot] != Slot.None)
                    positions[row * width + slot] = Pattern.PositionOf(FirstBaseline + first, columns[slot]);
            }
        }

        return positions;
    }

    private sealed class Pass(SparseRiskSets owner, Backend backend) : LikelihoodPass
    {
        private readonly PeriodHazards _hazards = new(owner._table);
        private readonly PeriodTable.Span[] _spans = owner._table.Spans;
        private readonly double[] _deaths = owner._table.Deaths;
        private readonly BlockScratch _scratch = new(backend);
        private readonly int _firstBaseline = owner.FirstBaseline;
        private readonly int _width = owner._z.Slots.Length;
        private readonly double[] _eta = new double[owner._z.Order.Rows];

        // By period: δ.
        private readonly double[] _gaps = new double[owner._table.Periods.Count];

        private BlockSum? _score;
        private BlockSum? _expansion;
        private BlockSum? _thirdOrder;
        private double[] _covariance = [];
        private double _curvatureError;

        public override double CurvatureError => _curvatureError;

        private int Size => owner.Pattern.Size;

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            double value = Walk(w);
            if (!double.IsFinite(value))
                return value;

            BlockSum sum = curvature.IsEmpty
                ? _score ??= NewSum(Size, ExpandBlock)
                : _expansion ??= NewSum(Size + curvature.Length, ExpandBlock);
            ReadOnlySpan<double> totals = sum.Compute(Threads);
            totals[..Size].CopyTo(gradient);
            totals[Size..].CopyTo(curvature);
            for (int period = 0; period < _gaps.Length; period++)
            {
                double n = _deaths[period];
                value += (Math.Log(n / Math.Tau) - n * _gaps[period] * _gaps[period]) / 2;
                gradient[_firstBaseline + period] = -n * _gaps[period];
                if (!curvature.IsEmpty)
                    curvature[owner.Pattern.Starts[_firstBaseline + period]] = n;
            }

            return value;
        }

        public override void Differentiate(
            double[] w,
            double[] covariance,
            Span<double> skew,
            Span<double> direct,
            ReadOnlySpan<double[]> mixed
        )
        {
            Walk(w);
            _hazards.FindSquares();
            _covariance = covariance;
            _thirdOrder ??= NewSum(Size + 1, DifferentiateBlock);
            ReadOnlySpan<double> totals = _thirdOrder.Compute(Threads);
            totals[..Size].CopyTo(skew);
            _curvatureError = totals[Size] / 2;
        }

        /// <summary>A row meets some ten periods in each slot.</summary>
        private BlockSum NewSum(int length, BlockTerm term) => new(owner._z.Order, 10 * _width, length, backend, term);

        /// <summary>Gives the partial likelihood, and finds the hazards and δ.</summary>
        private double Walk(double[] w)
        {
            owner._z.Predict(w, _scratch, _eta);
            double value = _hazards.Find(_eta);
            for (int period = 0; period < _gaps.Length; period++)
                _gaps[period] = w[_firstBaseline + period] - _hazards.Baseline(period);
            return value;
        }

        /// <summary>A row's score is its deaths less Σ b (1 + δ), and its own curvature is Σ b.</summary>
        [MethodImpl(Hot)]
        private void ExpandBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            double[] scores = scratch[0];
            double[] curvatures = scratch[1];
            double[] expected = BuffersOf(scratch).Expected;
            Span<double> matrix = totals[Size..];
            for (int i = 0; i < block.Rows; i++)
            {
                int row = block.FirstRow + i;
                ReadOnlySpan<double> b = _hazards.Expected(row, expected);
                ReadOnlySpan<double> gaps = _gaps.AsSpan(_spans[row].First, b.Length);
                double total = 0;
                double pull = 0;
                for (int k = 0; k < b.Length; k++)
                {
                    total += b[k];
                    pull += b[k] * gaps[k];
                }

                scores[i] = _spans[row].Deaths - total - pull;
                curvatures[i] = total;
                if (!matrix.IsEmpty)
                    AddCrossTerms(row, b, matrix);
            }

            owner._z.AddTransposed(block, scores, scratch, totals);
            if (!matrix.IsEmpty)
                owner._product.Add(block, curvatures, scratch, matrix);
        }

        /// <summary>
        /// t = Σ b (Var(η + λ) − 1/n) (z, 1), over rows and their periods. After it comes tr(ΣR), for R the curvature
        /// that H leaves out.
        /// </summary>
        [MethodImpl(Hot)]
        private void DifferentiateBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            double[] ofEta = scratch[0];
            double[] skews = scratch[1];
            Buffers buffers = BuffersOf(scratch);
            owner._product.Variances(block, _covariance, scratch, ofEta);
            for (int i = 0; i < block.Rows; i++)
            {
                int row = block.FirstRow + i;
                ReadOnlySpan<double> b = _hazards.Expected(row, buffers.Expected);
                Span<double> variances = buffers.Variances.AsSpan(0, b.Length);
                FindVariances(row, ofEta[i], variances);

                Span<double> byPeriod = totals.Slice(_firstBaseline + _spans[row].First, b.Length);
                double total = 0;
                for (int k = 0; k < b.Length; k++)
                {
                    total += b[k] * variances[k];
                    byPeriod[k] += b[k] * variances[k];
                }

                skews[i] = total;
                totals[Size] += _hazards.LeftOut(row, b, variances);
            }

            owner._z.AddTransposed(block, skews, scratch, totals);
        }

        private Buffers BuffersOf(BlockScratch scratch) =>
            (Buffers)(scratch.Attachment ??= new Buffers(new double[_gaps.Length], new double[_gaps.Length]));

        [MethodImpl(Inline)]
        private void AddCrossTerms(int row, ReadOnlySpan<double> b, Span<double> matrix)
        {
            // An empty slot has the value zero.
            ReadOnlySpan<double> z = owner._rows.Values(row);
            for (int slot = 0; slot < z.Length; slot++)
            {
                double value = z[slot];
                if (value == 0)
                    continue;
                Span<double> entries = matrix.Slice(owner._positions[row * _width + slot], b.Length);
                for (int k = 0; k < b.Length; k++)
                    entries[k] += value * b[k];
            }
        }

        /// <summary>Var(η + λ) − 1/n in each of a row's periods: the variance of η less its risk set's mean.</summary>
        [MethodImpl(Inline)]
        private void FindVariances(int row, double ofEta, Span<double> variances)
        {
            int first = _spans[row].First;
            ReadOnlySpan<int> diagonals = owner.Pattern.Starts[(_firstBaseline + first)..];
            for (int k = 0; k < variances.Length; k++)
                variances[k] = ofEta + _covariance[diagonals[k]] - 1 / _deaths[first + k];

            // Folding has doubled the covariances.
            ReadOnlySpan<double> z = owner._rows.Values(row);
            for (int slot = 0; slot < z.Length; slot++)
            {
                double value = z[slot];
                if (value == 0)
                    continue;
                ReadOnlySpan<double> entries = _covariance.AsSpan(
                    owner._positions[row * _width + slot],
                    variances.Length
                );
                for (int k = 0; k < variances.Length; k++)
                    variances[k] += value * entries[k];
            }
        }

        /// <summary>One thread's values for a row, by period.</summary>
        private sealed record Buffers(double[] Expected, double[] Variances);
    }
}
