namespace Elgm.Data;

/// <summary>A file's first lines as one separator splits them.</summary>
/// <param name="Separator">The separator.</param>
/// <param name="Rows">Each line's cells.</param>
/// <param name="Header">The header's line, from 0.</param>
/// <param name="HasNames">Whether that has all the wanted names.</param>
internal sealed record Splitting(char Separator, string[][] Rows, int Header, bool HasNames)
{
    public string[] Names => Rows[Header];

    /// <summary>The rows below the header that are not blank.</summary>
    public IEnumerable<string[]> Body => Rows.Skip(Header + 1).Where(row => row.Any(cell => cell != ""));

    /// <summary>How many lines are as wide as the header; none if nothing splits that.</summary>
    public int EvenLines => Names.Length > 1 ? Rows.Count(row => row.Length == Names.Length) : 0;
}

/// <summary>Finds what splits a file's header into the wanted names or, failing that, its lines most evenly.</summary>
internal static class SeparatorSearch
{
    private const string Marks = ",;\t|";

    public static Splitting Find(string[] lines, string[]? wanted)
    {
        Splitting[] ways = [.. Marks.Select(separator => Split(lines, separator, wanted))];
        Splitting byMark = ways.Where(way => way.HasNames).MinBy(way => (way.Header, -way.Names.Length))
            ?? ways.MaxBy(way => (way.EvenLines, way.Names.Length))!;

        Splitting byBlanks = Split(lines, CsvLine.Blanks, wanted);
        if (byMark.Names.Length == 1 && IsOneColumnFromR(lines))
            return byBlanks with { Header = 0 };
        return AreBlanksBetter(byBlanks, byMark, lines) ? byBlanks : byMark;
    }

    private static Splitting Split(string[] lines, char separator, string[]? wanted)
    {
        string[][] rows = Array.ConvertAll(lines, line => CsvLine.Split(line, separator));
        int named = HeaderSearch.ByNames(rows, wanted);
        return new(separator, rows, named >= 0 ? named : HeaderSearch.ByShape(rows), HasNames: named >= 0);
    }

    /// <summary>R writes even a single column after quoted row numbers.</summary>
    private static bool IsOneColumnFromR(string[] lines) =>
        lines is [['"', ..], var second, ..]
        && CsvLine.Fields(second, CsvLine.Blanks) is [['"', >= '0' and <= '9', .., '"'], _];

    /// <summary>Blanks also lie within names, cells and titles, so they separate only where no mark does.</summary>
    private static bool AreBlanksBetter(Splitting byBlanks, Splitting byMark, string[] lines)
    {
        if (byMark.HasNames)
            return byMark.Separator == '\t' && byBlanks.HasNames && IsAlignedWithTabs(byMark, byBlanks);

        bool marksSplitHeader = byMark.Names.Length > 1 && byMark.Header <= byBlanks.Header;
        bool marksMakeTable = byMark.Separator != '\t' && marksSplitHeader && 2 * byMark.EvenLines > lines.Length;
        if (byBlanks.HasNames)
            return !marksMakeTable;

        // With no names to go by, "New York" under "home town" must stay one cell.
        bool hasNumbers = byBlanks.Body.Any(row => row.Any(cell => !double.IsNaN(Labels.NumberOf(cell))));
        bool hasQuotedNames = lines[byBlanks.Header].Contains("\" \"", StringComparison.Ordinal);
        return !marksSplitHeader && byBlanks.Names.Length > 1 && IsEven(byBlanks) && (hasNumbers || hasQuotedNames);
    }

    /// <summary>
    /// Whether short cells are followed by more tabs, so that only runs of them split the lines evenly.
    /// </summary>
    private static bool IsAlignedWithTabs(Splitting byTabs, Splitting byBlanks)
    {
        int Extent(string[] row) => Array.FindLastIndex(row, cell => cell != "") + 1;
        bool isRagged = byTabs.Body.Any(row => Extent(row) != Extent(byTabs.Names));
        return isRagged && byBlanks.Body.All(row => row.Length == byBlanks.Names.Length);
    }

    /// <summary>Whether every row has a cell for each name, or every row has a row name too.</summary>
    private static bool IsEven(Splitting way) =>
        way.Body.Select(row => row.Length - way.Names.Length).Distinct().ToArray() is [0] or [1];
}
