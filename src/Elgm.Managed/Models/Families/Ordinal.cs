using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>
/// The cumulative model P(Y ≤ k) = F(τₖ − η). The thresholds τ are fixed effects. A row's density gets the two around
/// its level as further predictors, and a draw gets them all as its own parameters.
/// </summary>
internal sealed class Ordinal() : Categorical("ordinal", ResponseForm.Ordered, Link.Logit, Link.Probit)
{
    public override bool LevelCancels => true;

    public override Thresholds ThresholdsOf(ResponseData data)
    {
        IReadOnlyList<string> levels = data.Y.Levels;
        int last = levels.Count - 1;
        string[] names = new string[last];
        double[] start = new double[last];
        double[] counts = SmallMatrix.Vector(levels.Count, code => CountOf(data, code));
        double upToHere = 0;
        for (int k = 0; k < last; k++)
        {
            upToHere += counts[k];
            names[k] = $"{levels[k]}|{levels[k + 1]}";
            start[k] = data.Link.ToPredictor(upToHere / counts.Sum());
        }

        int[] codes = Array.ConvertAll(data.Y.Values.ToArray(), code => (int)code);
        var above = new Slot(0, Array.ConvertAll(codes, code => code == last ? Slot.None : code));
        var below = new Slot(0, codes, Skipped: 1);
        return new(names, start, [above, below]);
    }

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        new(-data.Mean(offset), 1);

    public override PredictorBounds BoundingResponses(Response[] y, RowOrder order)
    {
        int last = y[0].Levels.Count - 1;
        return new(order.Sum(y[0].Values.Span), order.Sum(y[0].Select(code => last - code).Values.Span));
    }

    /// <summary>The response comes with the last level's code.</summary>
    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded code = row.Y[0];
        Recorded lastCode = row.Y[1];
        (Recorded logUpTo, _) = row.Link.LogProbabilities(row.Eta[1] - row.Eta[0]);
        (Recorded logBelow, Recorded logFrom) = row.Link.LogProbabilities(row.Eta[2] - row.Eta[0]);
        Recorded logBetween = logUpTo + Log1MinusExp(logBelow - logUpTo);
        return IfLess(0, code, IfLess(code, lastCode, logBetween, logFrom), logUpTo);
    }

    /// <summary>A Gaussian's draw can put two close thresholds out of order.</summary>
    public override double[] Probabilities(Row<double> row)
    {
        double[] cumulative = [0, .. row.Own.Order().Select(threshold => row.Link.ToMean(threshold - row.Eta[0])), 1];
        return [.. cumulative.Zip(cumulative.Skip(1), (below, upTo) => upTo - below)];
    }
}
