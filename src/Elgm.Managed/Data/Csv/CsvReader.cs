using System.Text;
using Elgm.Execution;

namespace Elgm.Data;

/// <summary>Reads the wanted columns of a delimited text file: each thread parses a piece, and then each joins a column.</summary>
internal sealed class CsvReader
{
    // Beyond this, the one thread that reads the bytes cannot keep up.
    private const int MostThreads = 16;

    private static readonly Encoding StrictUtf8 = new UTF8Encoding(
        encoderShouldEmitUTF8Identifier: false,
        throwOnInvalidBytes: true
    );

    private readonly string _path;
    private readonly CsvDialect _dialect;
    private readonly Stream _text;
    private readonly RowParser[] _parsers;
    private readonly int _capacity;
    private TextPiece? _last;

    private CsvReader(DataFile file, long length, CsvDialect dialect, Encoding encoding, int threads)
    {
        (_path, _dialect, _text, _capacity) = (
            file.Name,
            dialect,
            dialect.Decode(file.Rewind()),
            (int)Math.Min(1.02 * length / dialect.BytesPerLine, Array.MaxLength)
        );

        // Where a column's first decimal mark settles how its later cells are read, the file is read in order.
        _parsers =
        [
            .. Enumerable
                .Range(0, dialect.Point == '\0' ? 1 : Math.Min(threads, MostThreads))
                .Select(_ => new RowParser(_path, dialect, encoding)),
        ];
    }

    public static Table Read(DataFile file, string[]? wanted, int threads)
    {
        (long length, var dialect) = (file.Measure(), CsvDialect.Detect(file.Rewind(), file.Name, wanted));
        try
        {
            try
            {
                return new CsvReader(file, length, dialect, StrictUtf8, threads).Read(wanted);
            }
            catch (DecoderFallbackException)
            {
                // Text that is not UTF-8 and has no byte-order mark almost always comes from Windows.
                return new CsvReader(
                    file,
                    length,
                    dialect,
                    dialect.Marked ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
                    threads
                ).Read(wanted);
            }
        }
        catch (NotSupportedException failure)
        {
            throw new InputException(
                $"cannot read {file.Name}: a row is over 16 million characters long; is a quotation mark left open?",
                failure
            );
        }
    }

    private static Func<int, string> Locator(string path, List<(int Row, int Line)> jumps) =>
        row =>
        {
            (int from, int line) = jumps.FindLast(jump => jump.Row <= row);
            return $"row {row + 1} (line {line + row - from}) of {path}";
        };

    private Table Read(string[]? wanted)
    {
        ColumnBuilder[] columns = ReadHeader(wanted);
        (List<(int Row, int Line)> jumps, int rows, string[] last) = ([], 0, []);
        Parse(_parsers[0]);
        Append(_parsers[0]);
        Pipeline.Run(_parsers, TryRead, Parse, Append);

        void Parse(RowParser parser)
        {
            for (int column = 0; column < columns.Length; column++)
                parser.Cells[column].Restart(columns[column].KeepsPadding);
            parser.Parse();
        }

        void Append(RowParser parser)
        {
            jumps.AddRange(parser.Jumps.Select(jump => (rows + jump.Row, jump.Line)));
            (rows, last) = (rows + parser.Rows, parser.LastCells() ?? last);
            for (int column = 0; column < columns.Length; column++)
                columns[column].Append(parser.Cells[column]);
        }

        if (rows == 0)
            throw new InputException($"{_path} has a header but no rows");
        var built = new Column[columns.Length];
        Workers.For(built.Length, rows > 100_000 ? _parsers.Length : 1, (column, _) =>
            built[column] = columns[column].Build()
        );
        return new Table(built, rows, _path, Locator(_path, jumps)) { Warnings = HeaderSearch.OfLastRow(last, _path) };
    }

    /// <summary>Leaves the header's piece with the first parser.</summary>
    private ColumnBuilder[] ReadHeader(string[]? wanted)
    {
        while (TryRead(_parsers[0]))
        {
            if (_parsers[0].FindHeader() is not (string[] names, int line))
                continue;
            int fields = Math.Max(1, Array.FindLastIndex(names, name => name != "") + 1);
            int[] kept = Header.Choose(names[..fields], wanted, _path);
            MemoryBudget.Require(
                8.0 * _capacity * kept.Length,
                $"{Wording.Count(kept.Length, "column")} of {_path}",
                "use fewer rows or columns"
            );
            Array.ForEach(_parsers, parser => parser.Expect(line, fields, kept));
            return Array.ConvertAll(kept, field => new ColumnBuilder(names[field], _capacity));
        }

        throw new InputException($"{_path} is empty");
    }

    private bool TryRead(RowParser parser)
    {
        bool hasText = parser.Piece.TryRead(_text, _last, _dialect);
        _last = parser.Piece;
        return hasText;
    }
}
