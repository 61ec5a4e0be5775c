using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The probability of which members of each matched set are its cases, given how many are.</summary>
internal sealed class ConditionalLogit() : FamilyKind("clogit", ResponseForm.Binary, Link.Log)
{
    public override bool IsStratified => true;

    public override Likelihood Observe(Family family, Response[] columns)
    {
        columns[0].Require(value => value is 0 or 1, "a case is 1 and a control is 0");
        return new Observed(family, columns[0]);
    }

    private sealed class Observed(Family family, Response isCase) : Likelihood(family, isCase.Rows)
    {
        internal override ReadOnlyMemory<double> Outcomes => isCase.Values;

        internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) => new(0, 1);

        internal override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder)
        {
            if (strata.IsEmpty)
                throw new InputException("a conditional logit needs its matched sets: add strata(set) to the model");
            return new MatchedSets(z[0], strata, z[0].Order.Sum(isCase.Values.Span), builder);
        }
    }
}
