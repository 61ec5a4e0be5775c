using System.Globalization;

namespace Elgm;

/// <summary>The pieces of messages, the same in every culture.</summary>
internal static class Wording
{
    /// <summary>A number as the user would have typed it.</summary>
    public static string Exact(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A number to four significant digits.</summary>
    public static string Rounded(double value) => Exact(Round(value));

    /// <summary>The value that <see cref="Rounded"/> prints.</summary>
    public static double Round(double value) =>
        double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>"1 row", "1,200 rows".</summary>
    public static string Count(double count, string noun)
    {
        string number = count.ToString(count < 1e15 ? "N0" : "G3", CultureInfo.InvariantCulture);
        return count == 1 ? $"{number} {noun}" : $"{number} {noun}s";
    }

    /// <summary>The first dozen items, separated by commas.</summary>
    public static string List(IEnumerable<string> items)
    {
        const int Most = 12;
        string[] all = [.. items];
        return string.Join(", ", all.Take(Most)) + (all.Length > Most ? $" and {all.Length - Most} more" : "");
    }

    /// <summary>The end of a message about an unknown name: the nearest known one, or else all of them.</summary>
    public static string Suggest(string unknown, IEnumerable<string> known)
    {
        string[] names = [.. known];
        if (names.Length == 0)
            return "there are none";
        return Nearest(unknown, names) is { } nearest ? $"did you mean '{nearest}'?" : $"choose from {List(names)}";
    }

    /// <summary>The known name that is closest to an unknown one; null if over a third of the letters would have to change.</summary>
    public static string? Nearest(string unknown, IEnumerable<string> known)
    {
        int mostEdits = Math.Max(1, (unknown.Length + 1) / 3);
        string? nearest = known
            .Where(name => Math.Abs(name.Length - unknown.Length) <= mostEdits)
            .MinBy(name => EditDistance(unknown, name));
        return nearest is not null && EditDistance(unknown, nearest) <= mostEdits ? nearest : null;
    }

    /// <summary>The fewest insertions, deletions, substitutions and swaps of neighbours between two names, ignoring case.</summary>
    private static int EditDistance(string from, string to)
    {
        from = from.ToUpperInvariant();
        to = to.ToUpperInvariant();

        // row[j] is the distance between the first i letters of one and the first j of the other.
        int[] older = [];
        int[] previous = [.. Enumerable.Range(0, to.Length + 1)];
        for (int i = 1; i <= from.Length; i++)
        {
            int[] row = new int[to.Length + 1];
            row[0] = i;
            for (int j = 1; j <= to.Length; j++)
            {
                int substituting = previous[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                int insertingOrDeleting = Math.Min(previous[j], row[j - 1]) + 1;
                row[j] = Math.Min(substituting, insertingOrDeleting);
                bool areSwapped = i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
                if (areSwapped)
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
            }

            older = previous;
            previous = row;
        }

        return previous[^1];
    }
}
