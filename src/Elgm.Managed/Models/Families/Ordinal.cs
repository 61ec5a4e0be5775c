using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>
/// The cumulative model P(Y ≤ k) = F(τₖ − η). The thresholds τ are fixed effects. A row's density gets the two around its
/// level as further predictors, and a draw gets them all as its own parameters.
/// </summary>
internal sealed class Ordinal() : Categorical("ordinal", ResponseForm.Ordered, Link.Logit, Link.Probit)
{
    public static Thresholds ThresholdsOf(Response y, Link link)
    {
        (int[] codes, int last) = (Array.ConvertAll(y.Values.ToArray(), code => (int)code), y.Levels.Count - 1);
        return new(
            [.. y.Levels.Zip(y.Levels.Skip(1), (below, above) => $"{below}|{above}")],
            [
                .. Enumerable
                    .Range(0, last)
                    .Select(k => link.ToPredictor((double)codes.Count(code => code <= k) / codes.Length)),
            ],
            [new(0, Array.ConvertAll(codes, code => code == last ? Slot.None : code)), new(0, codes, Skipped: 1)]
        );
    }

    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        new(-Numbers.Mean(offset), 1);

    public override (double[] FromBelow, double[] FromAbove)? BoundingResponses(Response[] y, RowOrder order) =>
        (
            order.Sum(y[0].Values.Span),
            order.Sum(Array.ConvertAll(y[0].Values.ToArray(), code => y[0].Levels.Count - 1 - code))
        );

    /// <summary>The response comes with the last level's code.</summary>
    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Recorded upper, _) = row.Link.LogProbabilities(row.Eta[1] - row.Eta[0]);
        (Recorded lower, Recorded above) = row.Link.LogProbabilities(row.Eta[2] - row.Eta[0]);
        return IfLess(0, row.Y[0], IfLess(row.Y[0], row.Y[1], upper + Log1MinusExp(lower - upper), above), upper);
    }

    /// <summary>A Gaussian's draw can put two close thresholds out of order.</summary>
    public override double[] Probabilities(Row<double> row)
    {
        double[] cumulative = [0, .. row.Own.Order().Select(threshold => row.Link.ToMean(threshold - row.Eta[0])), 1];
        return [.. cumulative.Zip(cumulative.Skip(1), (below, upTo) => upTo - below)];
    }
}
