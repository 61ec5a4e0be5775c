using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>Each level after the first has a predictor, which is its log odds against the first.</summary>
internal sealed class Multinomial() : Categorical("multinomial", ResponseForm.Levels, Link.Logit)
{
    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        new(
            Math.Log((double)y[0].Values.Span.Count(predictor + 1) / y[0].Values.Span.Count(0)) - Numbers.Mean(offset),
            1
        );

    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Recorded chosen, Recorded logTotal) = (0, 0);
        foreach ((int k, Recorded eta) in row.Eta.Index())
            (chosen, logTotal) = (IfLess(k, row.Y[0], eta, chosen), logTotal + Softplus(eta - logTotal));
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
