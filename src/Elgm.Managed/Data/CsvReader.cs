using System.Runtime.CompilerServices;
using System.Text;
using nietras.SeparatedValues;

namespace Elgm.Data;

/// <summary>Reads the wanted columns of a delimited text file, refusing any row whose shape is in doubt.</summary>
internal sealed class CsvReader(string path, string[]? wanted, CsvDialect dialect, int capacity)
{
    private static readonly Encoding StrictUtf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    // Where a row does not follow straight on from the one before: its number and its line.
    private readonly List<(int Row, int Line)> _jumps = [];
    private (int Field, ColumnBuilder Builder)[] _columns = [];
    private int _fields, _rows, _nextLine;

    public static Table Read(string path, string[]? wanted)
    {
        try
        {
            using Stream stream = Open(path);
            var dialect = CsvDialect.Detect(stream, path);
            int capacity = (int)Math.Min(1.02 * stream.Length / dialect.BytesPerLine, Array.MaxLength);
            try
            {
                return new CsvReader(path, wanted, dialect, capacity).Read(stream, StrictUtf8);
            }
            catch (DecoderFallbackException)
            {
                // Text that is not UTF-8 and has no byte-order mark almost always comes from Windows.
                stream.Position = 0;
                return new CsvReader(path, wanted, dialect, capacity).Read(stream, CodePagesEncodingProvider.Instance.GetEncoding(1252)!);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            string reason = failure switch
            {
                FileNotFoundException or DirectoryNotFoundException => "there is no such file",
                NotSupportedException => "a row is over 16 million characters long; is a quotation mark left open?",
                _ => Directory.Exists(path) ? "it is a folder" : failure.Message,
            };
            throw new InputException($"cannot read {path}: {reason}", failure);
        }
    }

    /// <summary>The file, or a copy in memory if it is a pipe, which cannot be read twice.</summary>
    private static Stream Open(string path)
    {
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
            throw new InputException("the data file's name is empty or not a path");
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);
        if (file.CanSeek)
            return file;
        using (file)
        {
            var copy = new MemoryStream();
            file.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }

    private static bool IsBlank(SepReader.Row row, int from)
    {
        for (int field = from; field < row.ColCount; field++)
        {
            if (!row[field].Span.IsWhiteSpace())
                return false;
        }

        return true;
    }

    [MethodImpl(Hot)]
    private Table Read(Stream stream, Encoding encoding)
    {
        using var text = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16, leaveOpen: true);
        using SepReader reader = new SepReaderOptions(new Sep(dialect.Separator)) { HasHeader = false, DisableColCountCheck = true }.From(text);
        foreach (SepReader.Row row in reader)
        {
            if (row.Span.Contains('"'))
                RequireSoundQuotes(row);
            if (IsBlank(row, 0))
                continue;
            if (_fields == 0)
                ReadHeader(row);
            else
                ReadRow(row);
        }

        if (_rows == 0)
            throw new InputException(_fields == 0 ? $"{path} is empty" : $"{path} has a header but no rows");
        return new Table([.. _columns.Select(column => column.Builder.Build())], _rows, path, Locator(path, _jumps));
    }

    private static Func<int, string> Locator(string path, List<(int Row, int Line)> jumps) => row =>
    {
        (int from, int line) = jumps.FindLast(jump => jump.Row <= row);
        return $"row {row + 1} (line {line + row - from}) of {path}";
    };

    /// <summary>A cell without the spaces and quotation marks around it.</summary>
    [MethodImpl(Inline)]
    private static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (cell is not ['"', .. var inner, '"'])
            return cell;
        return inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal).AsSpan().Trim() : inner.Trim();
    }

    private void ReadHeader(SepReader.Row row)
    {
        string[] names = new string[row.ColCount];
        for (int field = 0; field < names.Length; field++)
            names[field] = Content(row[field].Span).ToString();
        _fields = Math.Max(1, Array.FindLastIndex(names, name => name != "") + 1);
        IEnumerable<int> kept = wanted?.Select(name => Header.Find(names, name, path)) ?? Enumerable.Range(0, _fields).Where(field => names[field] != "");
        _columns = [.. kept.Where(field => field < _fields).Distinct().Order().Select(field => (field, new ColumnBuilder(names[field], capacity, dialect.AllowsDecimalComma)))];
    }

    [MethodImpl(Hot)]
    private void ReadRow(SepReader.Row row)
    {
        if (row.ColCount != _fields && (row.ColCount < _fields || !IsBlank(row, _fields)))
            throw new InputException($"line {row.LineNumberFrom} of {path} has {Wording.Count(row.ColCount, "field")} but the header has {_fields}");
        if (row.LineNumberFrom != _nextLine)
            _jumps.Add((_rows, row.LineNumberFrom));
        (_nextLine, _rows) = (row.LineNumberFrom + 1, _rows + 1);
        foreach ((int field, ColumnBuilder builder) in _columns)
            builder.Add(Content(row[field].Span));
    }

    /// <summary>A stray quotation mark, as in 5'11", swallows separators and lines up to the next one.</summary>
    [MethodImpl(Hot)]
    private void RequireSoundQuotes(SepReader.Row row)
    {
        for (int field = 0; field < row.ColCount; field++)
        {
            ReadOnlySpan<char> cell = row[field].Span.Trim();
            int quotes = cell.Count('"');
            bool enclosed = cell is ['"', .., '"'] && quotes % 2 == 0;
            if (quotes > 0 && !enclosed && (quotes % 2 == 1 || cell.ContainsAny(dialect.Separator, '\n', '\r')))
                throw new InputException($"field {field + 1} on line {row.LineNumberFrom} of {path} has a quotation mark that is not closed; put the field in quotes and double the mark");
        }
    }
}
