using System.Runtime.CompilerServices;
using System.Text;
using nietras.SeparatedValues;

namespace Elgm.Data;

/// <summary>One thread's parser of pieces of a file. It refuses any row whose shape is in doubt.</summary>
internal sealed class RowParser(string path, CsvDialect dialect, Encoding encoding)
{
    private int[] _kept = [];
    private int _fields,
        _headerLine;

    public TextPiece Piece { get; } = new();

    /// <summary>The piece's cells in each column that is kept.</summary>
    public CellBuffer[] Cells { get; private set; } = [];

    public int Rows { get; private set; }

    /// <summary>Where a row does not follow straight on from the one before: its number in the piece, and its line in the file.</summary>
    public List<(int Row, int Line)> Jumps { get; } = [];

    /// <summary>The piece's first row that is not blank, if it has one.</summary>
    public (string[] Names, int Line)? FindHeader()
    {
        using SepReader reader = Open();
        foreach (SepReader.Row row in reader)
        {
            RequireSoundQuotes(row);
            if (IsBlank(row, 0))
                continue;
            string[] names = new string[row.ColCount];
            for (int field = 0; field < names.Length; field++)
                names[field] = CsvText.Restore(Content(row[field].Span).ToString());
            return (dialect.HasRowNames ? ["", .. names] : names, LineOf(row));
        }

        return null;
    }

    /// <summary>The cells of the piece's last line that has any; null if none has.</summary>
    public string[]? LastCells() =>
        Piece.Bytes.TrimEnd(" \r\n,;\t|"u8) is [_, ..] text && text[^Math.Min(text.Length, 1 << 12)..] is var tail
            ? CsvDialect.Split(
                Encoding.UTF8.GetString(tail[(tail.LastIndexOf(dialect.LineEnd) + 1)..]),
                dialect.Separator
            )
            : null;

    /// <summary>Sets the header's line, how many fields a row has, and which of them to keep.</summary>
    public void Expect(int headerLine, int fields, int[] kept) =>
        (_headerLine, _fields, _kept, Cells) = (
            headerLine,
            fields,
            kept,
            Array.ConvertAll(kept, _ => new CellBuffer(dialect.Point))
        );

    [MethodImpl(Hot)]
    public void Parse()
    {
        Jumps.Clear();
        Rows = 0;
        using SepReader reader = Open();
        (int nextLine, bool hasQuotes) = (0, Piece.Bytes.Contains((byte)'"'));
        foreach (SepReader.Row row in reader)
        {
            if (hasQuotes)
                RequireSoundQuotes(row);
            int line = LineOf(row);
            if (line <= _headerLine || IsBlank(row, 0))
                continue;
            if (row.ColCount != _fields && (row.ColCount < _fields || !IsBlank(row, _fields)))
                throw new InputException(
                    $"line {line} of {path} has {Wording.Count(row.ColCount, "field")} but the header has {_fields}"
                );
            if (line != nextLine)
                Jumps.Add((Rows, line));
            (nextLine, Rows) = (line + 1, Rows + 1);
            for (int column = 0; column < _kept.Length; column++)
                Cells[column].Add(Content(row[_kept[column]].Span));
        }
    }

    [MethodImpl(Inline)]
    private static bool IsBlank(SepReader.Row row, int from)
    {
        for (int field = from; field < row.ColCount; field++)
        {
            if (!row[field].Span.IsWhiteSpace())
                return false;
        }

        return true;
    }

    /// <summary>A cell without the spaces and quotation marks around it.</summary>
    [MethodImpl(Inline)]
    private static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell) =>
        cell is [> '"' and <= '~', ..] and [.., > '"' and <= '~'] ? cell : Unwrap(cell.Trim());

    private static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> cell) =>
        cell is not ['"', .. var inner, '"'] ? cell
        : inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal).AsSpan().Trim()
        : inner.Trim();

    /// <summary>Sep reads the first row ahead, and then reports the line after it.</summary>
    private int LineOf(SepReader.Row row) => Piece.LinesBefore + (row.RowIndex == 0 ? 1 : row.LineNumberFrom);

    private SepReader Open() =>
        new SepReaderOptions(new Sep(dialect.Separator)) { HasHeader = false, DisableColCountCheck = true }.From(
            new StreamReader(Piece.Open(), encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 2048)
        );

    /// <summary>A stray quotation mark, as in 5'11", swallows separators and lines up to the next one.</summary>
    [MethodImpl(Hot)]
    private void RequireSoundQuotes(SepReader.Row row)
    {
        for (int field = row.Span.Contains('"') ? 0 : row.ColCount; field < row.ColCount; field++)
        {
            ReadOnlySpan<char> cell = row[field].Span.Trim();
            int quotes = cell.Count('"');
            bool enclosed = cell is ['"', .., '"'] && quotes % 2 == 0;
            if (quotes > 0 && !enclosed && (quotes % 2 == 1 || cell.ContainsAny(dialect.Separator, '\n', '\r')))
                throw new InputException(
                    $"field {field + 1} on line {LineOf(row)} of {path} has a quotation mark that is not closed; put the field in quotes and double the mark"
                );
        }
    }
}
