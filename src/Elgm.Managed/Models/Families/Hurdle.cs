using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>
/// Zero with probability π, logit π being the predictor <c>zi</c>, and otherwise a count that is not zero.
/// </summary>
internal sealed class Hurdle(Counts counts) : Distribution($"hurdle_{counts.Name}", counts.Form, counts.Links)
{
    // Rejection needs 1 / (1 − P(0)) tries for a draw, which here is about ten.
    private const double LargestLogZeroToReject = -0.1;

    public override (string Name, Link Link)[] Further => [("zi", Link.Logit)];

    public override bool MeanIsInverseLink => false;

    public override string[] Check(Response[] y) => counts.Check(y);

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        predictor == 0
            ? counts.Scale(data, 0, offset)
            : PredictorScale.OfShare(Link.Logit, data.Count(0), data.Count(), data.Mean(offset));

    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) =>
        counts.Parameters(data, scale);

    /// <summary>A one is the least that the count part can give.</summary>
    public override PredictorBounds BoundingResponses(Response[] y, RowOrder order) =>
        counts.BoundingResponses([y[0].Select(count => Math.Max(0, count - 1))], order);

    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded zi = row.Eta[1];
        Recorded truncated = counts.LogDensity(row) - Log1MinusExp(counts.LogZero(row.LogMu(), row.Own));
        return IfLess(0, row.Y[0], truncated, zi) - Softplus(zi);
    }

    public override double Mean(Row<double> row) =>
        Link.Logit.ToMean(-row.Eta[1]) * counts.Mean(row) / Math.Exp(Real.Log1MinusExp(LogZero(row)).Value);

    public override double Draw(Row<double> row, RandomStream random)
    {
        if (random.NextUniform() < Link.Logit.ToMean(row.Eta[1]))
            return 0;
        return LogZero(row) < LargestLogZeroToReject ? DrawByRejection(row, random) : DrawByInversion(row, random);
    }

    private double DrawByRejection(Row<double> row, RandomStream random)
    {
        double count = 0;
        while (count == 0)
            count = counts.Draw(row, random);
        return count;
    }

    /// <summary>Adds up the probabilities from one, until they pass a uniform draw or vanish in its rounding.</summary>
    private double DrawByInversion(Row<double> row, RandomStream random)
    {
        double logZero = LogZero(row);
        double probability = Math.Exp(logZero - Real.Log1MinusExp(logZero).Value);
        double rest = random.NextUniform();
        double count = 0;
        do
        {
            count++;
            probability *= counts.Ratio(row, count);
            rest -= probability;
        } while (rest > 0 && probability > 1e-17);
        return count;
    }

    private double LogZero(Row<double> row) => counts.LogZero<Real>(Math.Log(counts.Mean(row)), [.. row.Own]).Value;
}
