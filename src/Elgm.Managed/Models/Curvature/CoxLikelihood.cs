using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>Cox's partial likelihood, for <c>Surv(time, event)</c> or <c>Surv(start, stop, event)</c>.</summary>
internal sealed class CoxLikelihood : Likelihood
{
    private readonly ReadOnlyMemory<double> _start,
        _stop,
        _event;
    private readonly Ties _ties;

    public CoxLikelihood(Family family, Response[] columns, Ties ties)
        : base(family, columns[0].Rows)
    {
        (_start, _stop, _event, _ties) = (
            columns.Length == 3 ? columns[0].Values : default,
            columns[^2].Values,
            columns[^1].AsEvents(),
            ties
        );
        if (!_event.Span.Contains(1))
            throw new InputException($"'{columns[^1].Name}' has no event, so the partial likelihood says nothing");
        for (int row = 0; row < _start.Length; row++)
        {
            if (_start.Span[row] >= _stop.Span[row])
                throw new InputException(
                    $"{columns[1].Describe(row)}, but it must be after the start, {Wording.Exact(_start.Span[row])}"
                );
        }
    }

    internal override ReadOnlyMemory<double> Outcomes => _stop;

    internal override bool TakesWeights => true;

    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) => new(0, 1);

    internal override (double[] FromBelow, double[] FromAbove)? BoundingResponses(RowOrder order) =>
        (order.Sum(_event.Span), order.Counts);

    internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder) =>
        Weights.Span.Contains(0)
            ? throw new InputException("a weight in a Cox model must be positive; drop the rows whose weight is zero")
            : new RiskSets(
                z[0],
                new Timeline(_start.Span, _stop.Span, _event.Span, strata.Span, Weights.Span),
                _ties,
                builder
            );
}
