using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>Where a value lies, from the number that was recorded for it.</summary>
internal enum Side
{
    Below,
    At,
    Above,
}

/// <summary>
/// Values that are known only to lie in (lower, upper], or exactly where the two are equal, and that were seen only
/// because they are above an entry. An open end is the support's floor or ∞, and no entry is the floor.
/// </summary>
internal sealed record Censoring(Response Lower, Response Upper, Response Entry, double Floor)
{
    /// <summary>What <see cref="LogDensity"/> reads.</summary>
    public Response[] Columns => [Lower, Upper, Entry];

    /// <summary>Checked intervals, in which a missing end is open.</summary>
    public static Censoring OfIntervals(Response lower, Response upper, Response? entry, double floor)
    {
        var censoring = new Censoring(
            WithOpenEnds(lower, floor),
            WithOpenEnds(upper, double.PositiveInfinity),
            entry is null ? lower.Select(_ => floor) : WithOpenEnds(entry, floor),
            floor
        );
        foreach (Response column in censoring.Columns)
            column.Require(value => value >= floor, "a time cannot be negative");
        for (int row = 0; row < lower.Rows; row++)
            censoring.RequireOrder(row);
        censoring.KnownEnds().Require(double.IsFinite, "at least one end of an interval must be known");
        return censoring;
    }

    /// <summary>
    /// A time and an event, perhaps after an entry. Without its event, a value is beyond the time on the right or else
    /// the left.
    /// </summary>
    public static Censoring OfEvents(Response[] columns, double floor, bool onLeft = false)
    {
        Response? entry = columns.Length == 3 ? columns[0] : null;
        Response time = columns[^2];
        ReadOnlySpan<double> events = columns[^1].AsEvents().Span;
        time.Require(value => value > floor, "a time must be positive");

        double[] farEnds = time.Values.ToArray();
        for (int row = 0; row < farEnds.Length; row++)
        {
            if (events[row] == 0)
                farEnds[row] = double.NaN;
        }

        Response far = time.With(farEnds);
        return onLeft ? OfIntervals(far, time, entry, floor) : OfIntervals(time, far, entry, floor);
    }

    /// <summary>
    /// A value is above its time for the code 0, at it for 1, below it for 2, and between it and the upper end for 3.
    /// </summary>
    public static Censoring OfCodes(Response time, Response upper, Response codes, Response? entry, double floor)
    {
        codes.Require(
            code => code is 0 or 1 or 2 or 3,
            "an event is 0 for censored on the right, 1 for exact, 2 for censored on the left, or 3 for an interval"
        );
        double[] lowerEnds = time.Values.ToArray();
        double[] upperEnds = time.Values.ToArray();
        for (int row = 0; row < lowerEnds.Length; row++)
        {
            double code = codes.Values.Span[row];
            if (code == 0)
                upperEnds[row] = double.NaN;
            else if (code == 2)
                lowerEnds[row] = double.NaN;
            else if (code == 3)
                upperEnds[row] = upper.Values.Span[row];
        }

        return OfIntervals(time.With(lowerEnds), upper.With(upperEnds), entry, floor);
    }

    public (double Lower, double Upper, double Entry) At(int row) =>
        (Lower.Values.Span[row], Upper.Values.Span[row], Entry.Values.Span[row]);

    /// <summary>Where a row's value is from its known end. A closed interval is taken to be at it.</summary>
    public Side SideOf(int row)
    {
        (double lower, double upper, _) = At(row);
        if (double.IsInfinity(upper))
            return Side.Above;
        return lower > Floor ? Side.At : Side.Below;
    }

    /// <summary>One known end for each row, to check the support and to tell responses apart by.</summary>
    public Response KnownEnds() => Lower.With(SmallMatrix.Vector(Lower.Rows, row =>
            {
                (double lower, double upper, _) = At(row);
                return lower > Floor || double.IsInfinity(upper) ? lower : upper;
            }));

    /// <summary>The bounds of a predictor that the values rise with.</summary>
    public PredictorBounds Bounds(RowOrder order) =>
        new(
            FromBelow: order.Sum(Lower.Select(lower => lower > Floor ? 1 : 0).Values.Span),
            FromAbove: order.Sum(Upper.Select(upper => double.IsFinite(upper) ? 1 : 0).Values.Span)
        );

    /// <summary>
    /// A row's log likelihood: log f(y) for an exact value and log(S(lower) − S(upper)) for another, less log S(entry).
    /// Kinds of row that never occur are left out of the formula.
    /// </summary>
    /// <param name="y">The row's <see cref="Columns"/>.</param>
    /// <param name="logDensity">log f.</param>
    /// <param name="logSurvival">log S.</param>
    public Recorded LogDensity(Recorded[] y, Func<Recorded, Recorded> logDensity, Func<Recorded, Recorded> logSurvival)
    {
        Recorded lower = y[0];
        Recorded upper = y[1];
        Recorded entry = y[2];
        Recorded Beyond(Recorded time) => IfLess(Floor, time, logSurvival(time), 0);

        Recorded censored = Beyond(lower);
        if (HasClosedIntervals())
            censored += IfLess(upper, double.PositiveInfinity, Log1MinusExp(Beyond(upper) - censored), 0);
        Recorded density = IfLess(lower, upper, censored, logDensity(lower));
        return Entry.Values.Span.ContainsAnyExcept(Floor) ? density - Beyond(entry) : density;
    }

    private static Response WithOpenEnds(Response ends, double open) =>
        ends.Select(value => double.IsNaN(value) || double.IsNegativeInfinity(value) ? open : value);

    private bool HasClosedIntervals() =>
        Enumerable.Range(0, Lower.Rows).Select(At).Any(row => row.Lower < row.Upper && double.IsFinite(row.Upper));

    private void RequireOrder(int row)
    {
        (double lower, double upper, double entry) = At(row);
        if (lower > upper || double.IsPositiveInfinity(lower))
        {
            throw new InputException(
                $"{Lower.Describe(row)}, but it must be finite and no more than the upper end, {Wording.Exact(upper)}"
            );
        }

        if (entry > lower || (entry == upper && entry > Floor))
        {
            throw new InputException(
                $"{Entry.Describe(row)}, but an entry must come before the time, {Wording.Exact(lower)}"
            );
        }
    }
}
