namespace Elgm.Data;

/// <summary>Finds the header among the first rows of a file or a sheet, below any title.</summary>
internal static class HeaderSearch
{
    /// <summary>How far down a header is looked for.</summary>
    public const int MostRows = 60;

    /// <summary>The header's row, by its names if possible.</summary>
    public static int Find(string[][] rows, string[]? wanted)
    {
        int named = ByNames(rows, wanted);
        return named >= 0 ? named : ByShape(rows);
    }

    /// <summary>The first row that has all the wanted names; −1 if there is none, or no name is wanted.</summary>
    public static int ByNames(string[][] rows, string[]? wanted) =>
        wanted is null or [] ? -1 : Array.FindIndex(rows, row => wanted.All(name => Header.Has(row, name)));

    /// <summary>The first row that is about as full as the table is wide, and is no comment.</summary>
    public static int ByShape(string[][] rows)
    {
        // The column of row names often has no name itself.
        int width = Width(rows);
        int leastFilled = width <= 2 ? width : width - 1;
        bool IsComment(string[] row) => row[0].StartsWith('#') && Extent(row) != width;
        return Math.Max(0, Array.FindIndex(rows, row => Filled(row) >= leastFilled && !IsComment(row)));
    }

    /// <summary>The commonest number of cells up to a row's last one that is filled.</summary>
    private static int Width(IEnumerable<string[]> rows) =>
        rows.Select(Extent)
            .Where(extent => extent > 0)
            .CountBy(extent => extent)
            .DefaultIfEmpty(new(1, 0))
            .MaxBy(entry => (entry.Value, entry.Key))
            .Key;

    private static int Filled(string[] row) => row.Count(cell => cell != "");

    private static int Extent(string[] row) => Array.FindLastIndex(row, cell => cell != "") + 1;
}
