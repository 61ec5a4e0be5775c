using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A proportion of mean μ = g⁻¹(η): beta(μφ, (1 − μ)φ), where φ is the precision.</summary>
internal sealed class Beta() : Distribution("beta", ResponseForm.Number, Binomial.BinaryLinks)
{
    public static Hyperparameter Precision(double rough = 0) => Concentration.Of("precision", usualStart: 10, rough);

    /// <summary>The two shapes, μφ and (1 − μ)φ.</summary>
    public static (Shape A, Shape B) Shapes(Row<Recorded> row)
    {
        (Recorded logP, Recorded logQ) = row.Link.LogProbabilities(row.Eta[0]);
        Recorded logPrecision = Log(row.Own[0]);
        return (Shape.OfLog(logP + logPrecision), Shape.OfLog(logQ + logPrecision));
    }

    public static double DrawProportion(Row<double> row, RandomStream random)
    {
        double mean = row.Link.ToMean(row.Eta[0]);
        double precision = row.Own[0];
        return random.NextBeta(mean * precision, (1 - mean) * precision);
    }

    public override bool IsContinuous => true;

    public override string[] Check(Response[] y)
    {
        y[0].Require(value => value is > 0 and < 1, "a beta response lies strictly between 0 and 1");
        return [];
    }

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        new(data.Link.ToPredictor(data.Mean(data.Y.Values.Span)) - data.Mean(offset), 1);

    /// <summary>With no covariate, the variance is μ(1 − μ) / (1 + φ).</summary>
    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale)
    {
        double mean = data.Y.Column.Mean();
        double sd = data.Y.Column.StandardDeviation();
        return [Precision(rough: mean * (1 - mean) / (sd * sd) - 1)];
    }

    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Shape a, Shape b) = Shapes(row);
        Recorded y = row.Y[0];
        return LogGamma(row.Own[0]) - a.LogGamma - b.LogGamma + (a.Value - 1) * Log(y) + (b.Value - 1) * Log1P(-y);
    }

    public override double Draw(Row<double> row, RandomStream random) => DrawProportion(row, random);

    /// <summary>A shape a, with log Γ(a).</summary>
    internal readonly record struct Shape(Recorded Value, Recorded LogGamma)
    {
        /// <summary>
        /// log Γ(a) = log Γ(1 + a) − log a stays finite where a underflows, as it soon does under cloglog.
        /// </summary>
        public static Shape OfLog(Recorded log)
        {
            Recorded value = Exp(log);
            return new(value, Recorded.LogGamma(1 + value) - log);
        }
    }
}
