using System.Text;

namespace Elgm.Data;

/// <summary>What the first part of a file shows about the whole.</summary>
/// <param name="Separator">What splits the header into the wanted names or, failing that, the lines most evenly.</param>
/// <param name="LineEnd">A line feed, unless the file has only carriage returns.</param>
/// <param name="Marked">The encoding that a byte-order mark names; null without one.</param>
/// <param name="BytesPerLine">The average, for sizing arrays.</param>
internal sealed record CsvDialect(char Separator, byte LineEnd, Encoding? Marked, double BytesPerLine)
{
    private const int SampleBytes = 1 << 16;

    /// <summary>The lines above the header.</summary>
    public int TitleLines { get; private init; }

    /// <summary>Whether each row starts with a name that the header has no field for, as from R's write.table.</summary>
    public bool HasRowNames { get; private init; }

    /// <summary>The decimal mark; none if each column's first is to settle it. Files use semicolons because theirs is the comma.</summary>
    public char Point { get; private init; }

    public static CsvDialect Detect(Stream stream, string path, string[]? wanted)
    {
        byte[] sample = new byte[SampleBytes];
        int length = stream.ReadAtLeast(sample, SampleBytes, throwOnEndOfStream: false);
        using var reader = new StreamReader(
            new MemoryStream(sample, 0, length),
            Encoding.Latin1,
            detectEncodingFromByteOrderMarks: true
        );
        string text = reader.ReadToEnd();
        if (text.Contains('\0', StringComparison.Ordinal))
            throw new InputException($"{path} is not a text file; unpack it, or save it as CSV in UTF-8");
        Encoding? marked = reader.CurrentEncoding == Encoding.Latin1 ? null : reader.CurrentEncoding;
        if (
            marked is null
            && System.Text.Unicode.Utf8.IsValid(
                sample.AsSpan(0, length < SampleBytes ? length : sample.AsSpan().LastIndexOfAny("\r\n"u8) + 1)
            )
        )
            text = Encoding.UTF8.GetString(sample, 0, length);

        (int feeds, int returns) = (text.AsSpan().Count('\n'), text.AsSpan().Count('\r'));
        char lineEnd = returns > 2 * feeds + 1 ? '\r' : '\n';
        string[] lines = [.. text.Split(lineEnd, HeaderSearch.MostRows + 1).Take(HeaderSearch.MostRows)];
        (char separator, int header) = Locate(lines, wanted);
        string[][] rows = [.. lines.Skip(header).Select(line => Split(line, separator))];
        return new(separator, (byte)lineEnd, marked, (length + 1.0) / (Math.Max(feeds, returns) + 1))
        {
            TitleLines = header,
            HasRowNames =
                rows is [var names, var first, ..]
                && first.Length == names.Length + 1
                && first[^1] != ""
                && lines[header].StartsWith('"')
                && lines[header + 1].StartsWith('"'),
            Point =
                separator != ';' ? '.'
                : rows.Skip(1)
                    .SelectMany(row => row)
                    .Any(cell => cell.Contains(',') && NumberText.Read(cell, ',', out _) != Spelling.None)
                    ? ','
                : '\0',
        };
    }

    /// <summary>One line's cells, roughly: a quoted line break is not allowed for.</summary>
    public static string[] Split(string line, char separator)
    {
        (List<string> cells, bool isQuoted, int start) = ([], false, 0);
        for (int i = 0; i <= line.Length; i++)
        {
            isQuoted ^= i < line.Length && line[i] == '"';
            if (i < line.Length && (isQuoted || line[i] != separator))
                continue;
            cells.Add(line[start..i].Trim().Trim('"').Trim());
            start = i + 1;
        }

        return [.. cells];
    }

    /// <summary>A stream's text after its mark, with each ASCII character as one byte.</summary>
    public Stream Decode(Stream stream)
    {
        stream.ReadExactly(new byte[Marked?.Preamble.Length ?? 0]);
        return Marked is null or UTF8Encoding
            ? stream
            : Encoding.CreateTranscodingStream(stream, Marked, Encoding.UTF8);
    }

    /// <summary>A space separates only between quoted names, as R writes them.</summary>
    private static (char Separator, int Header) Locate(string[] lines, string[]? wanted)
    {
        (char Separator, string[][] Rows)[] ways =
        [
            .. (lines[0].Contains("\" \"", StringComparison.Ordinal) ? ",;\t| " : ",;\t|").Select(separator =>
                (separator, Array.ConvertAll(lines, line => Split(line, separator)))
            ),
        ];
        (char Separator, int Header, int Width)[] named =
        [
            .. ways.Select(way => (way.Separator, Header: HeaderSearch.ByNames(way.Rows, wanted), way.Rows))
                .Where(way => way.Header >= 0)
                .Select(way => (way.Separator, way.Header, way.Rows[way.Header].Length)),
        ];
        if (named.Length > 0)
            return named.MinBy(way => (way.Header, -way.Width)) is var (separator, header, _)
                ? (separator, header)
                : default;
        (char Separator, string[][] Rows) best = ways.MaxBy(way =>
            way.Rows[HeaderSearch.ByShape(way.Rows)].Length is var width and > 1
                ? (way.Rows.Count(row => row.Length == width), width)
                : (0, 0)
        );
        return (best.Separator, HeaderSearch.ByShape(best.Rows));
    }
}
