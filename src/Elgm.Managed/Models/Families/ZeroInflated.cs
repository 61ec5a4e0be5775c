using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>An extra zero with probability π, logit π being the predictor <c>zi</c>, and otherwise a count, which may be zero too.</summary>
internal sealed class ZeroInflated(Distribution counts) : Distribution($"zi_{counts.Name}", counts.Form, counts.Links)
{
    public override (string Name, Link Link)[] Further => [("zi", Link.Logit)];

    public override bool MeanIsInverseLink => false;

    public override string[] Check(Response[] y) => counts.Check(y);

    /// <summary>
    /// The centre of <c>zi</c> is a guess, and extra zeros that come at one end of a covariate leave π far below it at the
    /// mean. The data say little about a π that is small throughout, so a constant one has narrower priors.
    /// </summary>
    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        predictor == 0
            ? counts.Scale(data, 0, offset)
            : new(-1 - data.Mean(offset), 1, Doubt: 5) { SpreadOfConstant = 0.5 };

    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) =>
        counts.Parameters(data, scale);

    public override PredictorBounds? BoundingResponses(Response[] y, RowOrder order) =>
        counts.BoundingResponses(y, order);

    public override Recorded LogDensity(Row<Recorded> row)
    {
        // Over the common factor 1 − π, a count has weight exp(count) and an extra zero exp(zi).
        Recorded zi = row.Eta[1];
        Recorded count = counts.LogDensity(row);
        Recorded larger = IfLess(zi, count, count, zi);
        Recorded smaller = IfLess(zi, count, zi, count);
        Recorded either = larger + Softplus(smaller - larger);
        return IfLess(0, row.Y[0], count, either) - Softplus(zi);
    }

    public override double Mean(Row<double> row) => Link.Logit.ToMean(-row.Eta[1]) * counts.Mean(row);

    public override double Draw(Row<double> row, RandomStream random) =>
        random.NextUniform() < Link.Logit.ToMean(row.Eta[1]) ? 0 : counts.Draw(row, random);
}
