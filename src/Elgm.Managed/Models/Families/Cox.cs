using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>Cox's partial likelihood, for <c>Surv(time, event)</c> or <c>Surv(start, stop, event)</c>.</summary>
internal sealed class Cox() : FamilyKind("cox", ResponseForm.Survival, Link.Log)
{
    public override bool IsStratified => true;

    public override bool TakesTies => true;

    public override Likelihood Observe(Family family, Response[] columns)
    {
        ReadOnlyMemory<double> start = columns.Length == 3 ? columns[0].Values : default;
        Response stop = columns[^2];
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

        return new Observed(family, start, stop.Values, died);
    }

    private sealed class Observed(
        Family family,
        ReadOnlyMemory<double> start,
        ReadOnlyMemory<double> stop,
        ReadOnlyMemory<double> died
    ) : Likelihood(family, stop.Length)
    {
        internal override ReadOnlyMemory<double> Outcomes => stop;

        internal override bool TakesWeights => true;

        internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) => new(0, 1);

        internal override PredictorBounds BoundingResponses(RowOrder order) => new(order.Sum(died.Span), order.Counts);

        internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder)
        {
            if (Weights.Span.Contains(0))
                throw new InputException(
                    "a weight in a Cox model must be positive; drop the rows whose weight is zero"
                );
            var timeline = Timeline.Of(start.Span, stop.Span, died.Span, strata.Span, Weights.Span);
            return new RiskSets(z[0], timeline, Family.Ties, builder);
        }
    }
}
