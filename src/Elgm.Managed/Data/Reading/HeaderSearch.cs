namespace Elgm.Data;

/// <summary>Finds the header among the first rows of a file or a sheet, below any title.</summary>
internal static class HeaderSearch
{
    /// <summary>How far down a header is looked for.</summary>
    public const int MostRows = 60;

    private static readonly string[] Totals =
    [
        "total",
        "totals",
        "grand total",
        "sum",
        "mean",
        "average",
        "totale",
        "totaal",
        "totaux",
        "gesamt",
        "summe",
        "suma",
        "итого",
        "合计",
        "合計",
    ];

    /// <summary>The first row that has all the wanted names; −1 if there is none, or no name is wanted.</summary>
    public static int ByNames(IReadOnlyList<string[]> rows, string[]? wanted) =>
        wanted is [_, ..]
            ? rows.ToList().FindIndex(row => Array.TrueForAll(wanted, name => Header.Has(row, name)))
            : -1;

    /// <summary>The first row that is about as full as the table is wide, and is no comment.</summary>
    public static int ByShape(IReadOnlyList<string[]> rows)
    {
        int width = Width(rows);
        return Math.Max(
            0,
            rows.ToList()
                .FindIndex(row =>
                    Filled(row) >= Math.Max(Math.Min(2, width), width - 1)
                    && !(row[0].StartsWith('#') && Extent(row) != width)
                )
        );
    }

    /// <summary>The commonest number of cells up to a row's last one that is filled.</summary>
    public static int Width(IEnumerable<string[]> rows) =>
        rows.Select(Extent)
            .Where(extent => extent > 0)
            .CountBy(extent => extent)
            .DefaultIfEmpty(new(1, 0))
            .MaxBy(entry => (entry.Value, entry.Key))
            .Key;

    /// <summary>The warning that a last row calls for if it looks like a spreadsheet's totals.</summary>
    public static string[] OfLastRow(string[] cells, string source) =>
        Array.Find(cells, cell => cell != "") is { } first
        && Totals.Contains(first.TrimEnd(':'), StringComparer.OrdinalIgnoreCase)
            ? [$"the last row of {source} starts with '{first}'; if it sums up the others, delete it"]
            : [];

    private static int Filled(string[] row) => row.Count(cell => cell != "");

    private static int Extent(string[] row) => Array.FindLastIndex(row, cell => cell != "") + 1;
}
