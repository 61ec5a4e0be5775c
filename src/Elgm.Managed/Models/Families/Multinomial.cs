using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>Each level after the first has a predictor, which is its log odds against the first.</summary>
internal sealed class Multinomial() : Categorical("multinomial", ResponseForm.Levels, Link.Logit)
{
    public override (string Name, Link Link)[] Predictors(ResponseData data) =>
        [.. data.Y.Levels.Skip(1).Select(level => (level, Link.Identity))];

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        new(Math.Log(CountOf(data, predictor + 1) / CountOf(data, 0)) - data.Mean(offset), 1);

    /// <summary>η of the chosen level less log(1 + Σ exp η), both built up a level at a time.</summary>
    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded chosen = 0;
        Recorded logTotal = 0;
        foreach ((int k, Recorded eta) in row.Eta.Index())
        {
            chosen = IfLess(k, row.Y[0], eta, chosen);
            logTotal += Softplus(eta - logTotal);
        }

        return chosen - logTotal;
    }

    public override double[] Probabilities(Row<double> row)
    {
        double top = Math.Max(0, row.Eta.Max());
        double[] odds = [.. row.Eta.Prepend(0).Select(eta => Math.Exp(eta - top))];
        double total = odds.Sum();
        return Array.ConvertAll(odds, own => own / total);
    }
}
