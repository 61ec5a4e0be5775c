namespace Elgm.Models;

/// <summary>Makes equal the times that differ only by rounding error, as differences of ages do.</summary>
internal static class NearTies
{
    // A difference of two numbers 10⁶ times its size is good to this share of itself.
    private const double Tolerance = 1e-9;

    /// <param name="columns">Times on one scale.</param>
    /// <param name="moved">How many values were changed, each to the least of those that it is tied with.</param>
    public static Response[] Merge(Response[] columns, out int moved)
    {
        Dictionary<double, double> replacements = Replacements(columns);
        moved = 0;
        if (replacements.Count == 0)
            return columns;
        moved = columns.Sum(column => column.Values.ToArray().Count(replacements.ContainsKey));
        return Array.ConvertAll(columns, column => column.Select(time => replacements.GetValueOrDefault(time, time)));
    }

    private static Dictionary<double, double> Replacements(Response[] columns)
    {
        double[] times = [];
        foreach (Response column in columns)
            times = [.. times, .. column.Values.Span];
        Array.Sort(times);

        // Times far from their origin, such as Unix seconds, are measured against their range.
        double range = times[^1] - times[0];
        Dictionary<double, double> replacements = [];
        double least = times[0];
        foreach (double time in times)
        {
            if (time - least > Tolerance * Math.Min(Math.Abs(time), range))
                least = time;
            else if (time != least)
                replacements[time] = least;
        }

        return replacements;
    }
}
