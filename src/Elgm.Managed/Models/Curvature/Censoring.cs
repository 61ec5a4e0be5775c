using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>
/// Values that are known only to lie in (lower, upper], or exactly where the two are equal, and that were seen only
/// because they are above an entry. An open end is the support's floor or ∞, and so is no entry.
/// </summary>
internal sealed class Censoring
{
    private readonly double _floor;
    private readonly bool _hasIntervals,
        _hasEntries;

    /// <summary>A missing end is open.</summary>
    public Censoring(Response lower, Response upper, Response? entry, double floor)
    {
        Response Close(Response end, double open) =>
            end with
            {
                Values = Array.ConvertAll(end.Values.ToArray(), value =>
                    double.IsNaN(value) || value == double.NegativeInfinity ? open : value
                ),
            };
        (_floor, Columns) = (
            floor,
            [
                Close(lower, floor),
                Close(upper, double.PositiveInfinity),
                Close(entry ?? lower with { Values = Filled(lower.Rows, floor) }, floor),
            ]
        );
        Array.ForEach(Columns, column => column.Require(value => value >= floor, "a time cannot be negative"));
        double[] typical = new double[lower.Rows];
        for (int row = 0; row < typical.Length; row++)
        {
            (double low, double high, double from) = (
                Columns[0].Values.Span[row],
                Columns[1].Values.Span[row],
                Columns[2].Values.Span[row]
            );
            if (low > high || double.IsPositiveInfinity(low))
                throw new InputException(
                    $"{Columns[0].Describe(row)}, but it must be finite and no more than the upper end, {Wording.Exact(high)}"
                );
            if (from > low || (from == high && from > floor))
                throw new InputException(
                    $"{Columns[2].Describe(row)}, but an entry must come before the time, {Wording.Exact(low)}"
                );
            typical[row] = low > floor || double.IsInfinity(high) ? low : high;
            (_hasIntervals, _hasEntries) = (
                _hasIntervals || (low < high && double.IsFinite(high)),
                _hasEntries || from > floor
            );
        }

        Typical = lower with { Values = typical };
        Typical.Require(double.IsFinite, "at least one end of an interval must be known");
    }

    /// <summary>The lower ends, the upper ends and the entries.</summary>
    public Response[] Columns { get; }

    /// <summary>One known end for each row, to judge the response's scale by.</summary>
    public Response Typical { get; }

    /// <summary>A time and an event, perhaps after an entry. Without its event, a value is beyond the time on the right or else the left.</summary>
    public static Censoring OfEvents(Response[] columns, double floor, bool onLeft = false)
    {
        (Response time, double[] events) = (columns[^2], columns[^1].AsEvents().ToArray());
        time.Require(value => value > floor, "a time must be positive");
        Response open = time with
        {
            Values = time.Values.ToArray().Select((value, row) => events[row] == 1 ? value : double.NaN).ToArray(),
        };
        return new(onLeft ? open : time, onLeft ? time : open, columns.Length == 3 ? columns[0] : null, floor);
    }

    /// <summary>Whether each row's value is bounded above, and whether below.</summary>
    public (double[] Above, double[] Below) Bounds =>
        (
            Array.ConvertAll(Columns[1].Values.ToArray(), upper => double.IsFinite(upper) ? 1.0 : 0),
            Array.ConvertAll(Columns[0].Values.ToArray(), lower => lower > _floor ? 1.0 : 0)
        );

    /// <summary>The log likelihood of a row whose response is <see cref="Columns"/>. Kinds of row that never occur are left out.</summary>
    public Recorded LogDensity(Distribution distribution, Row<Recorded> row)
    {
        (Recorded lower, Recorded upper, Recorded entry) = (row.Y[0], row.Y[1], row.Y[2]);
        Recorded Beyond(Recorded time) => IfLess(_floor, time, distribution.LogSurvival(row with { Y = [time] }), 0);
        Recorded censored = Beyond(lower);
        if (_hasIntervals)
            censored += IfLess(upper, double.PositiveInfinity, Log1MinusExp(Beyond(upper) - censored), 0);
        Recorded density = IfLess(lower, upper, censored, distribution.LogDensity(row with { Y = [lower] }));
        return _hasEntries ? density - Beyond(entry) : density;
    }

    private static double[] Filled(int count, double value) => [.. Enumerable.Repeat(value, count)];
}
