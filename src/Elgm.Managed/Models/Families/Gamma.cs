using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A positive response of mean μ = exp η and variance μ²/shape.</summary>
internal sealed class Gamma() : Distribution("gamma", ResponseForm.Number, Link.Log)
{
    public override bool IsContinuous => true;

    public override string[] Check(Response[] y) => y[0].RequirePositive(Name);

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        PredictorScale.OfRate(data, offset);

    /// <summary>With no covariate, shape = μ² / variance.</summary>
    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale)
    {
        double ratio = data.Y.Column.Mean() / data.Y.Column.StandardDeviation();
        return [Concentration.Of("shape", usualStart: 2, rough: ratio * ratio)];
    }

    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded shape = row.Own[0];
        Recorded logRatio = Log(row.Y[0]) - row.LogMu();
        return shape * Log(shape) - LogGamma(shape) + shape * (logRatio - Exp(logRatio)) - Log(row.Y[0]);
    }

    public override double Draw(Row<double> row, RandomStream random) =>
        Mean(row) * random.NextGamma(row.Own[0]) / row.Own[0];
}
