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
            "the response of the betabinomial family is cbind(successes, failures); "
                + "single trials cannot show its precision"
        );
    }

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        Plain.Scale(data, predictor, offset);

    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) => [Beta.Precision];

    public override PredictorBounds BoundingResponses(Response[] y, RowOrder order) =>
        Plain.BoundingResponses(y, order);

    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Recorded a, Recorded b) = Beta.Shapes(row);
        Recorded successes = row.Y[0];
        Recorded failures = row.Y[1];
        Recorded precision = row.Own[0];
        return Binomial.LogChoose(successes, failures)
            + LogGamma(precision)
            - LogGamma(successes + failures + precision)
            + (LogGamma(successes + a) - LogGamma(a))
            + (LogGamma(failures + b) - LogGamma(b));
    }

    public override double Draw(Row<double> row, RandomStream random) =>
        random.NextBinomial(row.Y[0], Beta.DrawProportion(row, random));
}
