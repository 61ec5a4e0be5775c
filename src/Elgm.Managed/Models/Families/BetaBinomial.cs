using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A binomial whose probability is drawn, for each observation, from <see cref="Beta"/>.</summary>
internal sealed class BetaBinomial() : Distribution("betabinomial", ResponseForm.Trials, Binomial.BinaryLinks)
{
    private static readonly Binomial Plain = new("binomial", ResponseForm.Trials);

    public override string[] Check(Response[] y) =>
        y.Length == 2
            ? Plain.Check(y)
            : throw new InputException(
                "the response of the betabinomial family is cbind(successes, failures); single trials cannot show its precision"
            );

    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        Plain.Scale(link, predictor, y, offset);

    public override Hyperparameter[] Parameters(Response[] y, PredictorScale scale) => [Beta.Precision];

    public override (double[] FromBelow, double[] FromAbove)? BoundingResponses(Response[] y, RowOrder order) =>
        Plain.BoundingResponses(y, order);

    public override Recorded LogDensity(Row<Recorded> row)
    {
        ((Recorded a, Recorded b), Recorded successes, Recorded failures, Recorded precision) = (
            Beta.Shapes(row),
            row.Y[0],
            row.Y[1],
            row.Own[0]
        );
        return Binomial.LogChoose(successes, failures)
            + LogGamma(precision)
            - LogGamma(successes + failures + precision)
            + (LogGamma(successes + a) - LogGamma(a))
            + (LogGamma(failures + b) - LogGamma(b));
    }

    public override double Draw(Row<double> row, RandomStream random) =>
        random.NextBinomial(row.Y[0], random.NextBeta(Mean(row) * row.Own[0], (1 - Mean(row)) * row.Own[0]));
}
