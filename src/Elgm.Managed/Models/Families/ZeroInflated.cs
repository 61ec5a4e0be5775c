using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>
/// An extra zero with probability π, logit π being the predictor <c>zi</c>, and otherwise a count, which may be zero
/// too.
/// </summary>
internal sealed class ZeroInflated(Distribution counts) : Distribution($"zi_{counts.Name}", counts.Form, counts.Links)
{
    public override (string Name, Link Link)[] Further => [("zi", Link.Logit)];

    public override bool MeanIsInverseLink => false;

    public override string[] Check(Response[] y) => counts.Check(y);

    /// <summary>
    /// The data say little about a small π, so its priors are half as wide as others on the logit scale. But extra
    /// zeros often come at one end of a covariate only, which takes a steep slope and leaves π tiny at the mean.
    /// </summary>
    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        predictor == 0 ? counts.Scale(data, 0, offset) : new(-1 - data.Mean(offset), 0.5) { Steepness = 4 };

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
