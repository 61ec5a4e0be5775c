using System.Text;
using System.Text.Unicode;

namespace Elgm.Data;

/// <summary>What the first part of a file shows about the whole.</summary>
/// <param name="Separator">What lies between cells.</param>
/// <param name="LineEnd">A line feed, unless the file has only carriage returns.</param>
/// <param name="Marked">The encoding that a byte-order mark names; null without one.</param>
/// <param name="BytesPerLine">The average, for sizing arrays.</param>
internal sealed record CsvDialect(char Separator, byte LineEnd, Encoding? Marked, double BytesPerLine)
{
    private const int SampleBytes = 1 << 16;

    /// <summary>The lines above the header.</summary>
    public int TitleLines { get; private init; }

    /// <summary>
    /// Whether each row starts with a name that the header has no field for, as from R's write.table.
    /// </summary>
    public bool HasRowNames { get; private init; }

    /// <summary>The decimal mark; null if each column's first is to settle it.</summary>
    public char? Point { get; private init; }

    /// <summary>
    /// Whether quotation marks show that a cell is text. They do not in a file that quotes its numbers too.
    /// </summary>
    public bool QuotesMarkText { get; private init; }

    public static CsvDialect Detect(DataFile file, string[]? wanted)
    {
        var format = FileFormat.Of(file);
        if (format != FileFormat.Text)
            throw format.Refusal(file.Name);

        byte[] sample = new byte[SampleBytes];
        int length = file.Rewind().ReadAtLeast(sample, SampleBytes, throwOnEndOfStream: false);
        (string text, Encoding? marked) = DecodeSample(sample[..length]);
        if (text.Contains('\0', StringComparison.Ordinal))
            throw new InputException($"{file.Name} is not a text file; unpack it, or save it as CSV in UTF-8");

        int feeds = text.AsSpan().Count('\n');
        int returns = text.AsSpan().Count('\r');
        char lineEnd = returns > 2 * feeds + 1 ? '\r' : '\n';
        double bytesPerLine = (length + 1.0) / (Math.Max(feeds, returns) + 1);

        string[] lines = [.. text.Split(lineEnd, HeaderSearch.MostRows + 1).Take(HeaderSearch.MostRows)];
        if (length == SampleBytes && lines.Length is > 2 and < HeaderSearch.MostRows)
            lines = lines[..^1];
        Splitting table = SeparatorSearch.Find(lines, wanted);
        return new(table.Separator, (byte)lineEnd, marked, bytesPerLine)
        {
            TitleLines = table.Header,
            HasRowNames = StartsWithRowNames(table, lines),
            Point = DecimalMark(table),
            QuotesMarkText = !QuotesEverything(table, lines),
        };
    }

    /// <summary>A stream's text after its mark, with each ASCII character as one byte.</summary>
    public Stream Decode(Stream stream)
    {
        stream.ReadExactly(new byte[Marked?.Preamble.Length ?? 0]);
        return Marked is null or UTF8Encoding
            ? stream
            : Encoding.CreateTranscodingStream(stream, Marked, Encoding.UTF8);
    }

    private static (string Text, Encoding? Marked) DecodeSample(byte[] sample)
    {
        using var reader = new StreamReader(new MemoryStream(sample), Encoding.Latin1);
        string text = reader.ReadToEnd();
        if (reader.CurrentEncoding != Encoding.Latin1)
            return (text, reader.CurrentEncoding);

        // A full sample may end within a character.
        int whole = sample.Length < SampleBytes ? sample.Length : sample.AsSpan().LastIndexOfAny("\r\n"u8) + 1;
        return (Utf8.IsValid(sample.AsSpan(0, whole)) ? Encoding.UTF8.GetString(sample) : text, null);
    }

    private static bool StartsWithRowNames(Splitting table, string[] lines)
    {
        string[][] body = [.. table.Body];
        if (body.Length == 0 || body[0].Length != table.Names.Length + 1 || body[0][^1] == "")
            return false;
        if (lines[table.Header].StartsWith('"') && lines[table.Header + 1].StartsWith('"'))
            return true;

        // Between commas, a field too many is more likely a decimal comma.
        bool allHaveOne = body.All(row => row.Length == body[0].Length);
        bool areDistinct = body.DistinctBy(row => row[0]).Count() == body.Length;
        return table.Separator != ',' && allHaveOne && areDistinct;
    }

    /// <summary>
    /// Files use semicolons because their decimal mark is the comma. With other separators that must be plain to see.
    /// </summary>
    private static char? DecimalMark(Splitting table)
    {
        string[] Numbers(char point) =>
            [
                .. table
                    .Body.SelectMany(row => row)
                    .Where(cell => cell.Contains(point) && NumberText.Read(cell, point, out _) != Spelling.None),
            ];

        if (table.Separator == ',')
            return '.';
        string[] withComma = Numbers(',');
        if (table.Separator == ';')
            return withComma.Length > 0 ? ',' : null;
        bool MayBeThousands(string cell) => cell.Length - cell.IndexOf(',') == 4 && cell.TrimStart('-')[0] != '0';
        return !withComma.All(MayBeThousands) && Numbers('.').Length == 0 ? ',' : '.';
    }

    private static bool QuotesEverything(Splitting table, string[] lines)
    {
        string[][] rows = [.. lines.Skip(table.Header + 1).Select(line => CsvLine.Fields(line, table.Separator))];
        bool allAreQuoted = rows.SelectMany(row => row).All(field => field is "" or ['"', ..]);

        // R quotes its row names, which are numbers.
        bool IsNumber(string cell) => !double.IsNaN(Labels.NumberOf(cell.Replace(',', '.')));
        int rowNames = table.Names[0] == "" ? 1 : 0;
        return allAreQuoted && table.Body.Any(row => row.Skip(rowNames).Any(IsNumber));
    }
}
