using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A binomial whose probability is drawn, for each observation, from <see cref="Beta"/>.</summary>
internal sealed class BetaBinomial() : Distribution("betabinomial", ResponseForm.Trials, Binomial.BinaryLinks)
{
    private static readonly Binomial Plain = new();

    public override string[] Check(Response[] y)
    {
        if (y.Length == 2)
            return Plain.Check(y);
        throw new InputException(
            "the response of the betabinomial family is cbind(successes, failures), "
                + "or a proportion with weights(trials); "
                + "single trials cannot show its precision"
        );
    }

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        Plain.Scale(data, predictor, offset);

    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) => [Beta.Precision()];

    public override PredictorBounds BoundingResponses(Response[] y, RowOrder order) =>
        Plain.BoundingResponses(y, order);

    /// <summary>P(s, f) = M(a, s) M(b, f) / M(a + b, s + f), where M(a, k) = Γ(k + a) / (Γ(a) k!).</summary>
    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Beta.Shape a, Beta.Shape b) = Beta.Shapes(row);
        var precision = new Beta.Shape(row.Own[0], LogGamma(row.Own[0]));
        Recorded successes = row.Y[0];
        Recorded failures = row.Y[1];
        return Multisets.Log(a, successes)
            + Multisets.Log(b, failures)
            - Multisets.Log(precision, successes + failures);
    }

    public override double Draw(Row<double> row, RandomStream random) =>
        random.NextBinomial(row.Y[0], Beta.DrawProportion(row, random));
}
