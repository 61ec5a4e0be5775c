using System.Runtime.CompilerServices;
using System.Text;
using nietras.SeparatedValues;

namespace Elgm.Data;

/// <summary>One thread's parser of pieces of a file. It refuses any row whose shape is in doubt.</summary>
internal sealed class RowParser(string path, CsvDialect dialect, Encoding encoding)
{
    private int[] _kept = [];
    private int _fields;
    private int _headerLine;

    public TextPiece Piece { get; } = new();

    /// <summary>The piece's cells in each column that is kept.</summary>
    public CellBuffer[] Cells { get; private set; } = [];

    public RowLines Lines { get; } = new();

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
    public string[]? LastCells()
    {
        // A row of totals is short, so a longer line may be cut.
        const int LongestLine = 1 << 12;
        ReadOnlySpan<byte> text = Piece.Bytes.TrimEnd(" \r\n,;\t|"u8);
        if (text.IsEmpty)
            return null;
        ReadOnlySpan<byte> tail = text[^Math.Min(text.Length, LongestLine)..];
        ReadOnlySpan<byte> line = tail[(tail.LastIndexOf(dialect.LineEnd) + 1)..];
        return CsvLine.Split(Encoding.UTF8.GetString(line), dialect.Separator);
    }

    /// <summary>Sets the header's line, how many fields a row has, and which of them to keep.</summary>
    public void Expect(int headerLine, int fields, int[] kept)
    {
        _headerLine = headerLine;
        _fields = fields;
        _kept = kept;
        Cells = Array.ConvertAll(kept, _ => new CellBuffer(dialect.Point));
    }

    [MethodImpl(Hot)]
    public void Parse()
    {
        Lines.Clear();
        foreach (CellBuffer cells in Cells)
            cells.Restart();

        using SepReader reader = Open();
        bool hasQuotes = Piece.Bytes.Contains((byte)'"');
        bool marksText = hasQuotes && dialect.QuotesMarkText;
        foreach (SepReader.Row row in reader)
        {
            if (hasQuotes)
                RequireSoundQuotes(row);
            int line = LineOf(row);
            if (line <= _headerLine || IsBlank(row, 0))
                continue;
            if (row.ColCount != _fields && (row.ColCount < _fields || !IsBlank(row, _fields)))
                throw WrongLength(line, row.ColCount);

            Lines.Add(line);
            for (int column = 0; column < _kept.Length; column++)
            {
                ReadOnlySpan<char> cell = row[_kept[column]].Span;
                Cells[column].Add(Content(cell), isText: marksText && cell is ['"', ..]);
            }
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
    private static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell)
    {
        // Spaces, control characters and the quotation mark all come before # in ASCII.
        bool isBare = cell is [>= '#' and <= '~', ..] and [.., >= '#' and <= '~'];
        return isBare ? cell : Unquote(cell.Trim());
    }

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        if (cell is not ['"', .. var inner, '"'])
            return cell;
        if (inner.Contains('"'))
            inner = inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        return inner.Trim();
    }

    private InputException WrongLength(int line, int fields) =>
        new($"line {line} of {path} has {Wording.Count(fields, "field")} but the header has {_fields}");

    /// <summary>Sep reads the first row ahead, and then reports the line after it.</summary>
    private int LineOf(SepReader.Row row) => Piece.LinesBefore + (row.RowIndex == 0 ? 1 : row.LineNumberFrom);

    private SepReader Open()
    {
        if (dialect.Separator == CsvLine.Blanks)
            Piece.SqueezeBlanks();
        var options = new SepReaderOptions(new Sep(dialect.Separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
        };
        var text = new StreamReader(Piece.Open(), encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 2048);
        return options.From(text);
    }

    /// <summary>A stray quotation mark, as in 5'11", swallows separators and lines up to the next one.</summary>
    [MethodImpl(Hot)]
    private void RequireSoundQuotes(SepReader.Row row)
    {
        if (!row.Span.Contains('"'))
            return;
        for (int field = 0; field < row.ColCount; field++)
        {
            ReadOnlySpan<char> cell = row[field].Span.Trim();
            int quotes = cell.Count('"');
            bool enclosed = cell is ['"', .., '"'] && quotes % 2 == 0;
            if (quotes > 0 && !enclosed && (quotes % 2 == 1 || cell.ContainsAny(dialect.Separator, '\n', '\r')))
            {
                throw new InputException(
                    $"field {field + 1} on line {LineOf(row)} of {path} has a quotation mark that is not closed; "
                        + "put the field in quotes and double the mark"
                );
            }
        }
    }
}
