using System.Text;

namespace Elgm.Data;

/// <summary>What the first part of a file shows about the whole.</summary>
/// <param name="Separator">The most frequent candidate in the header, outside quotes.</param>
/// <param name="BytesPerLine">The average, for sizing arrays.</param>
internal sealed record CsvDialect(char Separator, double BytesPerLine)
{
    private const int SampleBytes = 1 << 16;

    /// <summary>Files use semicolons because the comma is their decimal mark.</summary>
    public bool AllowsDecimalComma => Separator == ';';

    /// <summary>Looks at the start of a stream, and rewinds it.</summary>
    public static CsvDialect Detect(Stream stream, string path)
    {
        byte[] sample = new byte[SampleBytes];
        int length = stream.ReadAtLeast(sample, SampleBytes, throwOnEndOfStream: false);
        stream.Position = 0;
        using var reader = new StreamReader(new MemoryStream(sample, 0, length), Encoding.Latin1, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        if (text.Contains('\0', StringComparison.Ordinal))
            throw new InputException($"{path} is not a text file; unpack it, or save it as CSV in UTF-8");

        string header = text.TrimStart().Split(['\n', '\r'], 2)[0];
        string unquoted = string.Concat(header.Split('"').Where((_, piece) => piece % 2 == 0));
        int lines = Math.Max(text.AsSpan().Count('\n'), text.AsSpan().Count('\r'));
        return new(",;\t|".MaxBy(candidate => unquoted.AsSpan().Count(candidate)), (length + 1.0) / (lines + 1));
    }
}
