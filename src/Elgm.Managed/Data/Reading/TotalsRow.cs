namespace Elgm.Data;

/// <summary>Keeps a spreadsheet's last row of totals from passing as an observation.</summary>
internal static class TotalsRow
{
    // A spreadsheet that is saved as text rounds each cell as it shows it, so a total is matched only roughly.
    private const double Tolerance = 0.005;

    // Fewer cells could add up to the last by chance.
    private const int LeastTerms = 4;

    private static readonly string[] Sums =
    [
        "total",
        "totals",
        "grand total",
        "sum",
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

    private static readonly string[] Means = ["mean", "average"];

    /// <summary>
    /// The table without its last row if that is called a total, or has no name, and does add up a column. One that is
    /// only called a total is kept. Either gets a warning.
    /// </summary>
    /// <param name="table">The columns that were read.</param>
    /// <param name="lastRow">The last row's cells in every column of the file.</param>
    public static Table Remove(Table table, string[] lastRow)
    {
        string first = Array.Find(lastRow, cell => cell != "") ?? "";
        bool IsAmong(string[] words) => words.Contains(first.TrimEnd(':'), StringComparer.OrdinalIgnoreCase);
        bool isNamed = IsAmong(Sums) || IsAmong(Means);
        if (!isNamed && lastRow is not ["", ..])
            return table;

        Column? summed = table.Columns.FirstOrDefault(column => EndsWithSum(column.Values.Span));
        if (summed is null)
        {
            string doubt = $"the last row of {table.Source} starts with '{first}'; if it sums up the others, delete it";
            table.Warnings = isNamed ? [.. table.Warnings, doubt] : table.Warnings;
            return table;
        }

        int[] others = [.. Enumerable.Range(0, table.Rows - 1)];
        Table shorter = table.Select(column => column.Take(others));
        shorter.Warnings =
        [
            .. table.Warnings,
            $"left out {table.Place(table.Rows - 1)}, a row of totals: its '{summed.Name}' is the sum of the others",
        ];
        return shorter;
    }

    private static bool EndsWithSum(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
            return false;
        double sum = 0;
        double largest = 0;
        int terms = 0;
        foreach (double value in values[..^1])
        {
            if (!double.IsFinite(value) || value == 0)
                continue;
            sum += value;
            largest = Math.Max(largest, Math.Abs(value));
            terms++;
        }

        // A sum that lies among its terms, as that of a centred column does, proves nothing.
        bool standsOut = Math.Abs(sum) > 2 * largest;
        return terms >= LeastTerms && standsOut && Math.Abs(values[^1] - sum) <= Tolerance * Math.Abs(sum);
    }
}
