namespace Elgm.Data;

/// <summary>Cells for a CSV file that is read by programs and opened in spreadsheets.</summary>
internal static class CsvText
{
    private static readonly System.Buffers.SearchValues<char> NeedQuotes = System.Buffers.SearchValues.Create(",;\t|\"\r\n");

    /// <summary>A user's text. A spreadsheet would run any that starts like a formula, so that gets an apostrophe first.</summary>
    public static string Text(string text)
    {
        text = IsFormula(text.TrimStart('\'')) ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>A cell that was read, without such an apostrophe.</summary>
    public static string Restore(string cell) => cell.StartsWith('\'') && IsFormula(cell.TrimStart('\'')) ? cell[1..] : cell;

    public static string Number(double value) => double.IsNaN(value) ? "NA" : Wording.Exact(value);

    private static bool IsFormula(string text) => text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && NumberText.Read(text, '.', out _) == Spelling.None;
}
