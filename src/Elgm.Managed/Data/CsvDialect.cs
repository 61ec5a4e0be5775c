using System.Text;

namespace Elgm.Data;

/// <summary>What the first part of a file shows about the whole.</summary>
/// <param name="Separator">The most frequent candidate in the header, outside quotes.</param>
/// <param name="LineEnd">A line feed, unless the file has only carriage returns.</param>
/// <param name="Marked">The encoding that a byte-order mark names; null without one.</param>
/// <param name="BytesPerLine">The average, for sizing arrays.</param>
internal sealed record CsvDialect(char Separator, byte LineEnd, Encoding? Marked, double BytesPerLine)
{
    private const int SampleBytes = 1 << 16;

    /// <summary>Files use semicolons because the comma is their decimal mark.</summary>
    public bool AllowsDecimalComma => Separator == ';';

    public static CsvDialect Detect(Stream stream, string path)
    {
        byte[] sample = new byte[SampleBytes];
        int length = stream.ReadAtLeast(sample, SampleBytes, throwOnEndOfStream: false);
        using var reader = new StreamReader(new MemoryStream(sample, 0, length), Encoding.Latin1, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        if (text.Contains('\0', StringComparison.Ordinal))
            throw new InputException($"{path} is not a text file; unpack it, or save it as CSV in UTF-8");

        string header = text.TrimStart().Split(['\n', '\r'], 2)[0];
        string unquoted = string.Concat(header.Split('"').Where((_, piece) => piece % 2 == 0));
        (int feeds, int returns) = (text.AsSpan().Count('\n'), text.AsSpan().Count('\r'));
        return new(
            ",;\t|".MaxBy(candidate => unquoted.AsSpan().Count(candidate)),
            (byte)(returns > 2 * feeds + 1 ? '\r' : '\n'),
            reader.CurrentEncoding == Encoding.Latin1 ? null : reader.CurrentEncoding,
            (length + 1.0) / (Math.Max(feeds, returns) + 1));
    }

    /// <summary>A stream's text from the start, without its mark, and with each ASCII character as one byte.</summary>
    public Stream Rewind(Stream stream)
    {
        stream.Position = Marked?.Preamble.Length ?? 0;
        return Marked is null or UTF8Encoding ? stream : Encoding.CreateTranscodingStream(stream, Marked, Encoding.UTF8, leaveOpen: true);
    }
}
