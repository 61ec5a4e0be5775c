using System.Text;
using Elgm.Execution;

namespace Elgm.Data;

/// <summary>
/// Reads the wanted columns of a delimited text file. Each thread parses a piece, and the pieces are joined in order.
/// </summary>
internal sealed class CsvReader
{
    // Beyond this, the one thread that reads the bytes cannot keep up.
    private const int MostThreads = 16;

    // With fewer rows, a column is finished sooner than a thread wakes.
    private const int LeastRowsForThreads = 100_000;

    private static readonly Encoding StrictUtf8 = new UTF8Encoding(
        encoderShouldEmitUTF8Identifier: false,
        throwOnInvalidBytes: true
    );

    private readonly string _path;
    private readonly CsvDialect _dialect;
    private readonly Stream _text;
    private readonly RowParser[] _parsers;
    private readonly RowLines _lines = new();
    private ColumnBuilder[] _columns = [];
    private string[] _lastRow = [];
    private TextPiece? _lastPiece;

    private CsvReader(string path, CsvDialect dialect, Stream text, RowParser[] parsers)
    {
        _path = path;
        _dialect = dialect;
        _text = text;
        _parsers = parsers;
    }

    public static Table Read(DataFile file, string[]? wanted, int threads)
    {
        long length = file.Measure();
        var dialect = CsvDialect.Detect(file, wanted);
        int expectedRows = (int)Math.Min(1.02 * length / dialect.BytesPerLine, Array.MaxLength);

        // Where a column's first decimal mark settles how its later cells are read, the file is read in order.
        threads = dialect.Point is null ? 1 : Math.Min(threads, MostThreads);

        Table ReadAs(Encoding encoding)
        {
            RowParser[] parsers =
            [
                .. Enumerable.Range(0, threads).Select(_ => new RowParser(file.Name, dialect, encoding)),
            ];
            return new CsvReader(file.Name, dialect, dialect.Decode(file.Rewind()), parsers).Read(wanted, expectedRows);
        }

        try
        {
            return ReadAs(StrictUtf8);
        }
        catch (DecoderFallbackException)
        {
            return ReadAs(dialect.Marked ?? TextFile.Windows);
        }
    }

    /// <summary>Reads the header and one of several equal shares of the other lines.</summary>
    public static Table ReadShare(DataFile file, int share, int shares, string[]? wanted, int threads)
    {
        var format = FileFormat.Of(file);
        CsvDialect? dialect = format == FileFormat.Text ? CsvDialect.Detect(file, wanted) : null;
        if (dialect is null || file.IsPacked || dialect.Marked is not (null or UTF8Encoding))
        {
            string kind = dialect is null ? format.Name : "packed or in UTF-16";
            throw new InputException(
                $"{file.Name} is {kind}, so it cannot be cut into shards; "
                    + $"give each rank a file, with {{rank}} in the name"
            );
        }

        file.Narrow(FilePart.Of(file.Bytes, dialect, share, shares), $"shard {share} of {file.Name}");
        return Read(file, wanted, threads);
    }

    private Table Read(string[]? wanted, int expectedRows)
    {
        try
        {
            // The header's piece stays with the first parser.
            ReadHeader(wanted, expectedRows);
            _parsers[0].Parse();
            Append(_parsers[0]);
            Pipeline.Run(_parsers, TryRead, parser => parser.Parse(), Append);
        }
        catch (NotSupportedException failure)
        {
            throw new InputException(
                $"cannot read {_path}: a row is over 16 million characters long; is a quotation mark left open?",
                failure
            );
        }

        if (_lines.Rows == 0)
            throw new InputException($"{_path} has a header but no rows");
        var columns = new Column[_columns.Length];
        int threads = _lines.Rows > LeastRowsForThreads ? _parsers.Length : 1;
        Workers.For(columns.Length, threads, (column, _) => columns[column] = _columns[column].Build());
        return TotalsRow.Remove(new Table(columns, _lines.Rows, _path, Places(_lines, _path)), _lastRow);
    }

    /// <summary>Static, so that the table does not keep the reader's buffers alive.</summary>
    private static Func<int, string> Places(RowLines lines, string path) =>
        row => $"row {row + 1} (line {lines.LineOf(row)}) of {path}";

    private void ReadHeader(string[]? wanted, int expectedRows)
    {
        (string[] names, int line) = FindHeader();
        int fields = Math.Max(1, Array.FindLastIndex(names, name => name != "") + 1);
        int[] kept = Header.Choose(names[..fields], wanted, _path);
        MemoryBudget.Require(
            8.0 * expectedRows * kept.Length,
            $"{Wording.Count(kept.Length, "column")} of {_path}",
            "use fewer rows or columns"
        );
        foreach (RowParser parser in _parsers)
            parser.Expect(line, fields, kept);
        _columns = Array.ConvertAll(kept, field => new ColumnBuilder(names[field], expectedRows));
    }

    private (string[] Names, int Line) FindHeader()
    {
        while (TryRead(_parsers[0]))
        {
            if (_parsers[0].FindHeader() is { } header)
                return header;
        }

        throw new InputException($"{_path} is empty");
    }

    private bool TryRead(RowParser parser)
    {
        bool hasText = parser.Piece.TryRead(_text, _lastPiece, _dialect);
        _lastPiece = parser.Piece;
        return hasText;
    }

    private void Append(RowParser parser)
    {
        _lines.Append(parser.Lines);
        _lastRow = parser.LastCells() ?? _lastRow;
        for (int column = 0; column < _columns.Length; column++)
            _columns[column].Append(parser.Cells[column]);
    }
}
