using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>A proportion of mean μ = g⁻¹(η): beta(μφ, (1 − μ)φ), where φ is the precision.</summary>
internal sealed class Beta() : Distribution("beta", ResponseForm.Number, Binomial.BinaryLinks)
{
    /// <summary>95% of the default lies between 0.15, which is mostly zeros and ones, and 370.</summary>
    public static Hyperparameter Precision => new("precision", Prior.LogNormal(2, 2), start: 10);

    /// <summary>The two shapes.</summary>
    public static (Recorded A, Recorded B) Shapes(Row<Recorded> row)
    {
        (Recorded logP, Recorded logQ) = row.Link.LogProbabilities(row.Eta[0]);
        return (Exp(logP) * row.Own[0], Exp(logQ) * row.Own[0]);
    }

    public override string[] Check(Response[] y)
    {
        y[0].Require(value => value is > 0 and < 1, "a beta response lies strictly between 0 and 1");
        return [];
    }

    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        new(link.ToPredictor(y[0].Shards.Mean(y[0].Values.Span)) - y[0].Shards.Mean(offset), 1);

    public override Hyperparameter[] Parameters(Response[] y, PredictorScale scale) => [Precision];

    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Recorded a, Recorded b) = Shapes(row);
        return LogGamma(row.Own[0]) - LogGamma(a) - LogGamma(b) + (a - 1) * Log(row.Y[0]) + (b - 1) * Log1P(-row.Y[0]);
    }

    public override double Draw(Row<double> row, RandomStream random) =>
        random.NextBeta(Mean(row) * row.Own[0], (1 - Mean(row)) * row.Own[0]);
}
