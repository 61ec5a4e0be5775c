using Elgm.Data;
using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A time whose hazard is k t^(k−1) exp η, so that coefficients are log hazard ratios.</summary>
internal sealed class Weibull() : Distribution("weibull", ResponseForm.Censorable, Link.Log)
{
    // Covariates and groups take up some of the times' spread, so the shape may be many times the rough one.
    private const double ShapeDoubt = 20;

    public override bool MeanIsInverseLink => false;

    public override bool FallsWithPredictor => true;

    public override string[] Check(Response[] y) => y[0].RequirePositive(Name);

    /// <summary>
    /// The intercept is about −k log t. In units far from the times a prior on it would be one on the shape, so it is
    /// wide enough for any shape.
    /// </summary>
    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset)
    {
        double shape = RoughShape(data);
        NumberColumn logTimes = data.Y.Logarithms().Column;

        // Given k, the events are like Poisson counts with the exposures tᵏ.
        double[] events = SmallMatrix.Vector(data.Y.Rows, row => data.Censoring?.SideOf(row) == Side.Above ? 0 : 1);
        double[] logExposures = Array.ConvertAll(logTimes.Values.ToArray(), logTime => shape * logTime);
        for (int row = 0; row < offset.Length; row++)
            logExposures[row] += offset[row];
        PredictorScale rate = PredictorScale.OfRate(new([data.Y.With(events)], data.Link), logExposures, extra: 0.5);
        return rate with { Doubt = ShapeDoubt * shape * Math.Abs(logTimes.Mean()) };
    }

    // 95% of the default lies within a factor of 19 of the rough shape.
    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale)
    {
        double shape = RoughShape(data);
        return [new("shape", Prior.LogNormal(Math.Round(Math.Log(shape), 3) + 0.0, 1.5), shape)];
    }

    public override Recorded LogDensity(Row<Recorded> row) =>
        Log(row.Own[0]) - Log(row.Y[0]) + LogCumulativeHazard(row) + LogSurvival(row);

    public override Recorded LogSurvival(Row<Recorded> row) => -Exp(LogCumulativeHazard(row));

    public override double Mean(Row<double> row) =>
        Math.Exp(Real.LogGamma(1 + 1 / row.Own[0]).Value - row.Eta[0] / row.Own[0]);

    public override double Draw(Row<double> row, RandomStream random) =>
        Math.Exp((Math.Log(-Math.Log(random.NextUniform())) - row.Eta[0]) / row.Own[0]);

    private static Recorded LogCumulativeHazard(Row<Recorded> row) => row.Eta[0] + row.Own[0] * Log(row.Y[0]);

    /// <summary>log t has the sd π/(√6 k).</summary>
    private static double RoughShape(ResponseData data)
    {
        ResponseData logs = data.Logarithms();
        return logs.Y.Column.Varies() ? Math.PI / Math.Sqrt(6) / PredictorScale.OfNumbers(logs, []).Spread : 1;
    }
}
