namespace Elgm.Models;

/// <summary>What a Cox model's periods are to the rows of its design. It does not change in a fit.</summary>
/// <param name="Timeline">The steps.</param>
/// <param name="Periods">Their runs.</param>
/// <param name="Ties">How tied deaths are counted.</param>
/// <param name="RowOf">Each subject's row of the design.</param>
/// <param name="Spans">Each row's periods.</param>
/// <param name="Deaths">Each period's weight of deaths, n.</param>
/// <param name="Origins">Each period's sum of log denominators when every η is zero, from which its baseline is measured.</param>
internal sealed record PeriodTable(
    Timeline Timeline,
    Periods Periods,
    Ties Ties,
    int[] RowOf,
    PeriodTable.Span[] Spans,
    double[] Deaths,
    double[] Origins
)
{
    public static PeriodTable Of(Timeline timeline, Periods periods, Ties ties, RowOrder order)
    {
        int[] rowOf = Array.ConvertAll(timeline.RowOf, row => order.Target[row]);
        var spans = new Span[rowOf.Length];
        foreach ((int subject, Periods.Stay stay) in periods.Stays.Index())
        {
            if (stay.IsEmpty)
                continue;
            int first = periods.OfStep[stay.First];
            int count = periods.OfStep[stay.End - 1] - first + 1;
            spans[rowOf[subject]] = new(first, count, stay.Dies ? timeline.Weights[subject] : 0);
        }

        var walk = new RiskWalk(timeline, ties);
        walk.Plan(new double[rowOf.Length]);
        double[] deaths = new double[periods.Count];
        double[] origins = new double[periods.Count];
        foreach ((int s, Timeline.Step step) in timeline.Steps.Index())
        {
            deaths[periods.OfStep[s]] += step.Denominators * step.Weight;
            origins[periods.OfStep[s]] += walk.Sums[s].Logarithms;
        }

        return new(timeline, periods, ties, rowOf, spans, deaths, origins);
    }

    /// <summary>The periods in which a row is at risk, and its weight if it dies.</summary>
    internal readonly record struct Span(int First, int Count, double Deaths);
}
