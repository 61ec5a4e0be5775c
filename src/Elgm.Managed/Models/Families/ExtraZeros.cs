using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>An extra zero with probability π, logit π being the predictor <c>zi</c>, and otherwise a count, which may be zero too.</summary>
internal class ExtraZeros(Distribution counts, string prefix = "zi_")
    : Distribution(prefix + counts.Name, counts.Form, counts.Links)
{
    public override (string Name, Link Link)[] Further => [("zi", Link.Logit)];

    public override bool MeanIsInverseLink => false;

    public override string[] Check(Response[] y) => counts.Check(y);

    // The data say little about a small π, so its default priors are half as wide as others on the logit scale.
    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        predictor == 0 ? counts.Scale(link, 0, y, offset) : new(-1 - y[0].Shards.Mean(offset), 0.5);

    public override Hyperparameter[] Parameters(Response[] y, PredictorScale scale) => counts.Parameters(y, scale);

    public override (double[] FromBelow, double[] FromAbove)? BoundingResponses(Response[] y, RowOrder order) =>
        counts.BoundingResponses(y, order);

    public override Recorded LogDensity(Row<Recorded> row)
    {
        // Over the common factor 1 − π, a count has weight exp(c) and an extra zero exp(zi).
        (Recorded zi, Recorded c) = (row.Eta[1], counts.LogDensity(row));
        (Recorded larger, Recorded smaller) = (IfLess(zi, c, c, zi), IfLess(zi, c, zi, c));
        return IfLess(0, row.Y[0], c, larger + Softplus(smaller - larger)) - Softplus(zi);
    }

    public override double Mean(Row<double> row) => Link.Logit.ToMean(-row.Eta[1]) * counts.Mean(row);

    public override double Draw(Row<double> row, RandomStream random) =>
        random.NextUniform() < Link.Logit.ToMean(row.Eta[1]) ? 0 : DrawCount(row, random);

    protected virtual double DrawCount(Row<double> row, RandomStream random) => counts.Draw(row, random);
}
