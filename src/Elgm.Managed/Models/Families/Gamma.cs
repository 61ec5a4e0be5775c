using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A positive response of mean μ = exp η and variance μ²/shape.</summary>
internal sealed class Gamma() : Distribution("gamma", ResponseForm.Number, Link.Log)
{
    public override string[] Check(Response[] y) => y[0].RequirePositive(Name);

    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        PredictorScale.OfRate(y[0], offset);

    // 95% of the default lies between coefficients of variation of 0.05 and 2.6.
    public override Hyperparameter[] Parameters(Response[] y, PredictorScale scale) =>
        [new("shape", Prior.LogNormal(2, 2), start: 2)];

    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Recorded shape, Recorded logRatio) = (row.Own[0], Log(row.Y[0]) - row.Eta[0]);
        return shape * Log(shape) - LogGamma(shape) + shape * (logRatio - Exp(logRatio)) - Log(row.Y[0]);
    }

    public override double Draw(Row<double> row, RandomStream random) =>
        Mean(row) * random.NextGamma(row.Own[0]) / row.Own[0];
}
