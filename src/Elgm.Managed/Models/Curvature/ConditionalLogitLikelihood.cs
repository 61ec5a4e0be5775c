using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The probability of which members of each matched set are its cases, given how many are.</summary>
internal sealed class ConditionalLogitLikelihood : Likelihood
{
    private readonly ReadOnlyMemory<double> _isCase;

    public ConditionalLogitLikelihood(Family family, Response y)
        : base(family, y.Rows)
    {
        y.Require(value => value is 0 or 1, "a case is 1 and a control is 0");
        _isCase = y.Values;
    }

    internal override ReadOnlyMemory<double> Outcomes => _isCase;

    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) => new(0, 1);

    internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder) =>
        strata.IsEmpty
            ? throw new InputException("a conditional logit needs its matched sets: add strata(set) to the model")
            : new MatchedSets(z[0], strata, z[0].Order.Sum(_isCase.Span), builder);
}
