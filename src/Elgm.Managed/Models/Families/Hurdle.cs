using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>Zero with probability π, logit π being the predictor <c>zi</c>, and otherwise a count that is not zero.</summary>
internal sealed class Hurdle : ExtraZeros
{
    private readonly Counts _counts;

    public Hurdle(Counts counts)
        : base(counts, "hurdle_") => _counts = counts;

    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        predictor == 0
            ? base.Scale(link, 0, y, offset)
            : new(
                Link.Logit.ToPredictor(
                    (y[0].Shards.Total(y[0].Values.Span.Count(0)) + 0.5) / (y[0].Shards.Total(y[0].Rows) + 1)
                ) - y[0].Shards.Mean(offset),
                1
            );

    /// <summary>A one is the least that the count part can give.</summary>
    public override (double[] FromBelow, double[] FromAbove)? BoundingResponses(Response[] y, RowOrder order) =>
        (order.Sum(Array.ConvertAll(y[0].Values.ToArray(), count => Math.Max(0, count - 1))), order.Counts);

    public override Recorded LogDensity(Row<Recorded> row) =>
        IfLess(0, row.Y[0], _counts.LogDensity(row) - Log1MinusExp(_counts.LogZero<Recorded>(row)), row.Eta[1])
        - Softplus(row.Eta[1]);

    public override double Mean(Row<double> row) => base.Mean(row) / Math.Exp(Real.Log1MinusExp(LogZero(row)).Value);

    /// <summary>By rejection, or where zeros are too common for that by adding up the probabilities from one.</summary>
    protected override double DrawCount(Row<double> row, RandomStream random)
    {
        double logZero = LogZero(row),
            count = 0;
        while (logZero < -0.1 && count == 0)
            count = _counts.Draw(row, random);
        if (count > 0)
            return count;
        double probability = Math.Exp(logZero - Real.Log1MinusExp(logZero).Value);
        for (double rest = random.NextUniform(); rest > 0 && probability > 1e-17; rest -= probability)
            probability *= _counts.Ratio(row, ++count);
        return Math.Max(1, count);
    }

    private double LogZero(Row<double> row) =>
        _counts.LogZero(new Row<Real>(row.Link, [row.Eta[0]], [], [.. row.Own])).Value;
}
