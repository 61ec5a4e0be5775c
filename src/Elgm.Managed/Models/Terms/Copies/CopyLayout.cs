using Elgm.Data;

namespace Elgm.Models;

/// <summary>Where a time is among the copies of one series.</summary>
/// <param name="Series">Its replicate, or a negative number for each new one.</param>
/// <param name="Time">The time.</param>
/// <param name="Before">The last copy at or before it.</param>
/// <param name="After">The first copy after it, unless it has a copy of its own.</param>
internal readonly record struct CopyPlace(int Series, double Time, Neighbour Before, Neighbour After)
{
    public bool IsFitted => Before.Distance == 0;
}

/// <summary>A copy, and how many steps away it is.</summary>
internal readonly record struct Neighbour(int Copy, double Distance)
{
    public static Neighbour None { get; } = new(Slot.None, double.PositiveInfinity);
}

/// <summary>The copies of a term: a series for each replicate, and in each a copy at some ascending times.</summary>
/// <param name="times">Each copy's time.</param>
/// <param name="starts">Each series' first copy, and then the number of copies.</param>
internal sealed class CopyLayout(double[] times, int[] starts)
{
    public int Copies => times.Length;

    public int Series => starts.Length - 1;

    /// <summary>The first and last time of any series.</summary>
    public (double First, double Last) Span => (times.Min(), times.Max());

    /// <summary>For each copy, the steps since the one before; infinite for the first of a series.</summary>
    public double[] Gaps => field ??= FindGaps();

    /// <summary>Every step from the first time on, in every series.</summary>
    public static CopyLayout Filled(int series, double first, int steps) =>
        new(
            [.. Enumerable.Range(0, series * steps).Select(copy => first + copy % steps)],
            [.. Enumerable.Range(0, series + 1).Select(own => own * steps)]
        );

    /// <summary>The times that each series has a row at, in any shard.</summary>
    public static CopyLayout Observed(NumberColumn times, LevelCodes? replicates)
    {
        double[] distinct = times.Distinct();
        if (replicates is null)
            return new(distinct, [0, distinct.Length]);

        // A pair is numbered by its series and then its time's rank, which a double holds exactly.
        double count = distinct.Length;
        double[] ofRow = new double[times.Values.Length];
        for (int row = 0; row < ofRow.Length; row++)
            ofRow[row] = replicates.Codes.Span[row] * count + Array.BinarySearch(distinct, times.Values.Span[row]);
        double[] pairs = times.Beside(ofRow).Distinct();

        int FirstOf(int series) => ~Array.BinarySearch(pairs, series * count - 0.5);
        return new(
            Array.ConvertAll(pairs, pair => distinct[(int)(pair % count)]),
            [.. Enumerable.Range(0, replicates.Levels.Count + 1).Select(FirstOf)]
        );
    }

    public double TimeOf(int copy) => times[copy];

    public int SeriesOf(int copy)
    {
        int found = Array.BinarySearch(starts, copy);
        return found >= 0 ? found : ~found - 1;
    }

    public Range CopiesOf(int series) => starts[series]..starts[series + 1];

    public CopyPlace Locate(int series, double time)
    {
        if (series < 0)
            return new(series, time, Neighbour.None, Neighbour.None);

        int first = starts[series];
        int end = starts[series + 1];
        int found = Array.BinarySearch(times, first, end - first, time);
        if (found >= 0)
            return new(series, time, new Neighbour(found, 0), Neighbour.None);

        int next = ~found;
        Neighbour before = next > first ? new(next - 1, time - times[next - 1]) : Neighbour.None;
        Neighbour after = next < end ? new(next, times[next] - time) : Neighbour.None;
        return new(series, time, before, after);
    }

    private double[] FindGaps()
    {
        double[] gaps = new double[Copies];
        for (int copy = 1; copy < gaps.Length; copy++)
            gaps[copy] = times[copy] - times[copy - 1];
        foreach (int first in starts.AsSpan(..^1))
            gaps[first] = double.PositiveInfinity;
        return gaps;
    }
}
