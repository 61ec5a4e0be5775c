using System.Buffers;
using Elgm.Execution;

namespace Elgm.Data;

/// <summary>Cells for a CSV file that is read by programs and opened in spreadsheets.</summary>
internal static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t|\"\r\n");

    /// <summary>
    /// A user's text. A spreadsheet would run any that starts like a formula, so that gets an apostrophe first.
    /// </summary>
    public static string Text(string text)
    {
        if (IsFormula(text.TrimStart('\'')))
            text = $"'{text}";
        bool needsQuotes = text.AsSpan().ContainsAny(NeedQuotes) || MissingMarks.IsUsual(text);
        return needsQuotes ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>A cell that was read, without such an apostrophe.</summary>
    public static string Restore(string cell) =>
        cell.StartsWith('\'') && IsFormula(cell.TrimStart('\'')) ? cell[1..] : cell;

    public static string Number(double value) => double.IsNaN(value) ? "NA" : Wording.Exact(value);

    /// <summary>Writes lines that several threads make.</summary>
    public static void WriteRows(
        int count,
        Func<int, string> row,
        TextWriter output,
        int threads,
        CancellationToken cancellation
    )
    {
        const int Batch = 256;
        for (int first = 0; first < count; first += Batch)
        {
            string[] lines = new string[Math.Min(Batch, count - first)];
            Workers.For(lines.Length, threads, (k, _) =>
            {
                cancellation.ThrowIfCancellationRequested();
                lines[k] = row(first + k);
            });
            Array.ForEach(lines, output.WriteLine);
        }
    }

    private static bool IsFormula(string text) =>
        text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && NumberText.Read(text, '.', out _) == Spelling.None;
}
