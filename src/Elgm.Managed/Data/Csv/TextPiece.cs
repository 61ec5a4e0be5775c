using System.Runtime.CompilerServices;

namespace Elgm.Data;

/// <summary>Some whole rows of a file, as bytes. Pieces are reused, and can be parsed in any order.</summary>
internal sealed class TextPiece
{
    // Long enough to pay for waking a thread, and short enough to stay in the second-level cache.
    private const int UsualLength = 1 << 19;

    // No row is this long, and the parser will say so.
    private const int LongestLength = 1 << 26;

    // The array holds this piece's rows up to _end, and then the start of the next piece up to _filled.
    private byte[] _bytes = [];
    private int _end;
    private int _filled;

    // Short of _end once blanks are squeezed out.
    private int _length;
    private int _linesAfter;

    /// <summary>The file's lines before this piece.</summary>
    public int LinesBefore { get; private set; }

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _length);

    private ReadOnlySpan<byte> Rest => _bytes.AsSpan(_end.._filled);

    public Stream Open() => new MemoryStream(_bytes, 0, _length, writable: false);

    /// <summary>Reads on from where another piece ended, or from the start; false at the end of the stream.</summary>
    public bool TryRead(Stream stream, TextPiece? previous, CsvDialect dialect)
    {
        ReadOnlySpan<byte> rest = previous is null ? [] : previous.Rest;
        if (_bytes.Length <= rest.Length)
            _bytes = GC.AllocateUninitializedArray<byte>(UsualLength + rest.Length);
        rest.CopyTo(_bytes);
        _filled = rest.Length;
        LinesBefore = previous?._linesAfter ?? SkipTitle(stream, dialect);

        _end = Fill(stream, dialect.LineEnd);
        while (_end == 0 && _filled > 0)
        {
            Array.Resize(ref _bytes, 2 * _bytes.Length);
            _end = Fill(stream, dialect.LineEnd);
        }

        _length = _end;
        _linesAfter = LinesBefore + Bytes.Count(dialect.LineEnd);
        return _length > 0;
    }

    /// <summary>
    /// Leaves one space for each run of spaces and tabs between cells, and none at the ends of a line.
    /// </summary>
    [MethodImpl(Hot)]
    public void SqueezeBlanks()
    {
        bool isQuoted = false;
        bool isAfterBlank = false;
        bool isLineStart = true;
        int kept = 0;
        foreach (byte letter in Bytes)
        {
            if (!isQuoted && letter is (byte)' ' or (byte)'\t')
            {
                isAfterBlank = true;
                continue;
            }

            bool isLineEnd = !isQuoted && letter is (byte)'\n' or (byte)'\r';
            if (isAfterBlank && !isLineStart && !isLineEnd)
                _bytes[kept++] = (byte)' ';
            _bytes[kept++] = letter;
            isQuoted ^= letter == '"';
            isAfterBlank = false;
            isLineStart = isLineEnd;
        }

        _length = kept;
    }

    /// <summary>
    /// Counts the lines that it skips. They may hold anything, such as a quotation mark that is never closed.
    /// </summary>
    private static int SkipTitle(Stream stream, CsvDialect dialect)
    {
        int lines = 0;
        while (lines < dialect.TitleLines && stream.ReadByte() is >= 0 and var next)
            lines += next == dialect.LineEnd ? 1 : 0;
        return lines;
    }

    /// <summary>A line's end is a row's end when an even number of quotation marks come before it.</summary>
    private static int EndOfLastRow(ReadOnlySpan<byte> text, byte lineEnd)
    {
        int quotes = text.Count((byte)'"');
        while (text.LastIndexOf(lineEnd) is >= 0 and var end)
        {
            quotes -= text[end..].Count((byte)'"');
            if (quotes % 2 == 0)
                return end + 1;
            text = text[..end];
        }

        return 0;
    }

    /// <summary>Fills the array, and gives the end of its last whole row; zero if it has none.</summary>
    private int Fill(Stream stream, byte lineEnd)
    {
        _filled += stream.ReadAtLeast(_bytes.AsSpan(_filled), _bytes.Length - _filled, throwOnEndOfStream: false);
        bool isLast = _filled < _bytes.Length;
        return isLast || _filled >= LongestLength ? _filled : EndOfLastRow(_bytes, lineEnd);
    }
}
