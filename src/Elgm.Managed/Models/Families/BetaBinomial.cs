using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A binomial whose probability is drawn, for each observation, from <see cref="Beta"/>.</summary>
internal sealed class BetaBinomial() : Distribution("betabinomial", ResponseForm.Trials, Binomial.BinaryLinks)
{
    // Above this a difference of two log Γ loses over 1e-11, and what Stirling's series leaves out is below 1e-14.
    private const double LargeCount = 1e4;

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
        return LogMultisets(a, successes) + LogMultisets(b, failures) - LogMultisets(precision, successes + failures);
    }

    public override double Draw(Row<double> row, RandomStream random) =>
        random.NextBinomial(row.Y[0], Beta.DrawProportion(row, random));

    /// <summary>log M(a, k), which is zero for k = 0 however small a is.</summary>
    private static Recorded LogMultisets(Beta.Shape shape, Recorded count)
    {
        Recorded a = shape.Value;
        Recorded direct = LogGamma(count + a) - LogGamma(count + 1);

        // By Stirling's series, log Γ(x + d) − log Γ(x) = (x + d − ½) log(1 + d/x) + d (log x − 1) − d / (12x(x + d)).
        Recorded x = count + 1;
        Recorded d = a - 1;
        Recorded series = (x + d - 0.5) * Log1P(d / x) + d * (Log(x) - 1) - d / (12 * x * (x + d));
        return IfLess(0, count, IfLess(count, LargeCount, direct, series) - shape.LogGamma, 0);
    }
}
