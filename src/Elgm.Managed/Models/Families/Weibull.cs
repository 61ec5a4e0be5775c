using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A time whose hazard is k t^(k−1) exp η, so that coefficients are log hazard ratios.</summary>
internal sealed class Weibull() : Distribution("weibull", ResponseForm.Censorable, Link.Log)
{
    public override bool MeanIsInverseLink => false;

    public override string[] Check(Response[] y) => y[0].RequirePositive(Name);

    /// <summary>The intercept is about −k log t, so in units far from the times it is as uncertain as the shape.</summary>
    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset)
    {
        (double shape, double logTime) = (RoughShape(y[0]), y[0].Shards.Mean(y[0].Logarithms().Values.Span));
        return new(-shape * logTime - 1 - y[0].Shards.Mean(offset), 1, Doubt: (shape + 2) * Math.Abs(logTime));
    }

    public override Hyperparameter[] Parameters(Response[] y, PredictorScale scale) =>
        [new("shape", Prior.LogNormal(0, 1), RoughShape(y[0]))];

    public override Recorded LogDensity(Row<Recorded> row) =>
        Log(row.Own[0]) - Log(row.Y[0]) + LogCumulativeHazard(row) + LogSurvival(row);

    public override Recorded LogSurvival(Row<Recorded> row) => -Exp(LogCumulativeHazard(row));

    public override double Mean(Row<double> row) =>
        Math.Exp(Real.LogGamma(1 + 1 / row.Own[0]).Value - row.Eta[0] / row.Own[0]);

    public override double Draw(Row<double> row, RandomStream random) =>
        Math.Exp((Math.Log(-Math.Log(random.NextUniform())) - row.Eta[0]) / row.Own[0]);

    private static Recorded LogCumulativeHazard(Row<Recorded> row) => row.Eta[0] + row.Own[0] * Log(row.Y[0]);

    /// <summary>log t has the sd π/(√6 k). Censoring narrows it, so the guess is bounded.</summary>
    private static double RoughShape(Response times) =>
        Math.Clamp(Math.PI / Math.Sqrt(6) / times.Shards.StandardDeviation(times.Logarithms().Values.Span), 0.3, 3);
}
