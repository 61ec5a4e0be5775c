using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>
/// A Poisson number of gamma amounts, so zero or positive, with mean μ = exp η and variance φμᵖ for 1 &lt; p &lt; 2.
/// The series in its density has no η in it, and is summed once for each φ and p.
/// </summary>
internal sealed class Tweedie() : Distribution("tweedie", ResponseForm.Number, Link.Log)
{
    public override Func<double[], Normaliser> NormaliserAt => own => new TweedieSeries(own[0], own[1]).At;

    public override string[] Check(Response[] y)
    {
        y[0].Require(value => value >= 0, "a tweedie response cannot be negative");
        if (y[0].Column.Total() == 0)
            throw new InputException($"'{y[0].Name}' is zero in every row");
        return [];
    }

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        PredictorScale.OfRate(data, offset);

    /// <summary>φ has the units of y^(2−p), so its default is wider where the mean is far from 1.</summary>
    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale)
    {
        double logMean = Math.Log(data.Mean(data.Y.Values.Span));
        var dispersion = Prior.LogNormal(Math.Round(logMean / 2, 3), Math.Round(2 + Math.Abs(logMean) / 4, 3));
        return [new("dispersion", dispersion, Math.Exp(logMean / 2)), new("power", Prior.Uniform(1, 2), start: 1.5)];
    }

    public override PredictorBounds BoundingResponses(Response[] y, RowOrder order) =>
        new(order.Sum(y[0].Values.Span), order.Counts);

    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded logMu = row.LogMu();
        Recorded dispersion = row.Own[0];
        Recorded power = row.Own[1];

        // (y μ^(1−p) / (1 − p) − μ^(2−p) / (2 − p)) / φ
        Recorded ofAmount = row.Y[0] * Exp((1 - power) * logMu) / (1 - power);
        return (ofAmount - Exp((2 - power) * logMu) / (2 - power)) / dispersion;
    }

    public override double Draw(Row<double> row, RandomStream random)
    {
        double mean = Mean(row);
        double dispersion = row.Own[0];
        double power = row.Own[1];
        double amounts = random.NextPoisson(Math.Pow(mean, 2 - power) / (dispersion * (2 - power)));
        if (amounts == 0)
            return 0;

        double shape = amounts * (2 - power) / (power - 1);
        return random.NextGamma(shape) * dispersion * (power - 1) * Math.Pow(mean, power - 1);
    }
}
