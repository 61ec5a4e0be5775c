using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>Cox's partial likelihood, for <c>Surv(time, event)</c> or <c>Surv(start, stop, event)</c>.</summary>
internal sealed class Cox() : FamilyKind("cox", ResponseForm.Survival, Link.Log)
{
    public override bool IsStratified => true;

    public override bool TakesTies => true;

    public override Likelihood Observe(Family family, Response[] columns)
    {
        int moved = 0;
        Response[] times = family.TiesAreLiteral ? columns[..^1] : NearTies.Merge(columns[..^1], out moved);
        ReadOnlyMemory<double> start = times.Length == 2 ? times[0].Values : default;
        Response stop = times[^1];
        ReadOnlyMemory<double> died = columns[^1].AsEvents();
        if (!died.Span.Contains(1))
            throw new InputException($"'{columns[^1].Name}' has no event, so the partial likelihood says nothing");
        for (int row = 0; row < start.Length; row++)
        {
            if (start.Span[row] >= stop.Values.Span[row])
            {
                throw new InputException(
                    $"{stop.Describe(row)}, but it must be after the start, {Wording.Exact(start.Span[row])}"
                );
            }
        }

        return new Observed(family, start, stop.Values, died, moved);
    }

    private sealed class Observed : Likelihood
    {
        private readonly ReadOnlyMemory<double> _start;
        private readonly ReadOnlyMemory<double> _stop;
        private readonly ReadOnlyMemory<double> _died;

        public Observed(
            Family family,
            ReadOnlyMemory<double> start,
            ReadOnlyMemory<double> stop,
            ReadOnlyMemory<double> died,
            int nearTies
        )
            : base(family, stop.Length)
        {
            _start = start;
            _stop = stop;
            _died = died;
            if (nearTies > 0)
                Notes = [$"times that differ only by rounding error are tied, which moves {nearTies} of them"];
        }

        internal override ReadOnlyMemory<double> Outcomes => _stop;

        internal override bool TakesWeights => true;

        internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) => new(0, 1);

        internal override PredictorBounds BoundingResponses(RowOrder order) => new(order.Sum(_died.Span), order.Counts);

        internal override Augmentation Augment(ReadOnlyMemory<int> strata, double? fineness)
        {
            Timeline timeline = TimelineOf(strata);
            double change = fineness ?? Periods.UsualChange(timeline);
            var periods = Periods.Of(timeline, change);
            BoundLikelihood BindSparse(DesignMatrix z, PatternBuilder builder) =>
                new SparseRiskSets(z, PeriodTable.Of(timeline, periods, Family.Ties, z.Order), builder);
            return new(periods.Count, change, BindSparse);
        }

        internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder) =>
            new RiskSets(z[0], TimelineOf(strata), Family.Ties, builder);

        private Timeline TimelineOf(ReadOnlyMemory<int> strata)
        {
            if (Weights.Span.Contains(0))
            {
                throw new InputException(
                    "a weight in a Cox model must be positive; drop the rows whose weight is zero"
                );
            }

            bool areCounts = !Family.TiesAreLiteral && Array.TrueForAll(Weights.ToArray(), double.IsInteger);
            return Timeline.Of(_start.Span, _stop.Span, _died.Span, strata.Span, Weights.Span, areCounts);
        }
    }
}
