using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A time whose hazard is k t^(k−1) exp η, so that coefficients are log hazard ratios.</summary>
internal sealed class Weibull() : Distribution("weibull", ResponseForm.Censorable, Link.Log)
{
    public override bool MeanIsInverseLink => false;

    public override bool FallsWithPredictor => true;

    public override string[] Check(Response[] y) => y[0].RequirePositive(Name);

    /// <summary>The intercept is about −k log t, so in units far from the times it is as uncertain as the shape.</summary>
    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset)
    {
        double shape = RoughShape(data);
        double logTime = data.Mean(data.Y.Logarithms().Values.Span);
        return new(-shape * logTime - 1 - data.Mean(offset), 1, Doubt: (shape + 2) * Math.Abs(logTime));
    }

    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) =>
        [new("shape", Prior.LogNormal(0, 1), RoughShape(data))];

    public override Recorded LogDensity(Row<Recorded> row) =>
        Log(row.Own[0]) - Log(row.Y[0]) + LogCumulativeHazard(row) + LogSurvival(row);

    public override Recorded LogSurvival(Row<Recorded> row) => -Exp(LogCumulativeHazard(row));

    public override double Mean(Row<double> row) =>
        Math.Exp(Real.LogGamma(1 + 1 / row.Own[0]).Value - row.Eta[0] / row.Own[0]);

    public override double Draw(Row<double> row, RandomStream random) =>
        Math.Exp((Math.Log(-Math.Log(random.NextUniform())) - row.Eta[0]) / row.Own[0]);

    private static Recorded LogCumulativeHazard(Row<Recorded> row) => row.Eta[0] + row.Own[0] * Log(row.Y[0]);

    /// <summary>log t has the sd π/(√6 k). Censoring narrows it, so the guess is bounded.</summary>
    private static double RoughShape(ResponseData data) =>
        Math.Clamp(Math.PI / Math.Sqrt(6) / data.StandardDeviation(data.Y.Logarithms().Values.Span), 0.3, 3);
}
