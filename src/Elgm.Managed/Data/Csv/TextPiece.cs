namespace Elgm.Data;

/// <summary>Some whole rows of a file, as bytes. Pieces are reused, and can be parsed in any order.</summary>
internal sealed class TextPiece
{
    // Long enough to pay for waking a thread, and short enough to stay in the second-level cache.
    private const int UsualLength = 1 << 19;

    // No row is this long, and the parser will say so.
    private const int LongestLength = 1 << 26;

    private byte[] _bytes = [];
    private int _length,
        _filled;

    /// <summary>The file's lines before this piece.</summary>
    public int LinesBefore { get; private set; }

    private int LinesAfter { get; set; }

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _length);

    public Stream Open() => new MemoryStream(_bytes, 0, _length, writable: false);

    /// <summary>Reads on from where another piece ended, or from the start; false at the end of the stream.</summary>
    public bool TryRead(Stream stream, TextPiece? previous, CsvDialect dialect)
    {
        ReadOnlySpan<byte> rest = previous is null ? [] : previous._bytes.AsSpan(previous._length..previous._filled);
        if (_bytes.Length <= rest.Length)
            _bytes = GC.AllocateUninitializedArray<byte>(UsualLength + rest.Length);
        rest.CopyTo(_bytes);
        (_filled, LinesBefore) = (rest.Length, previous?.LinesAfter ?? 0);
        byte lineEnd = dialect.LineEnd;

        // A title may hold anything, such as a quotation mark that is never closed.
        for (int next; LinesBefore < dialect.TitleLines && (next = stream.ReadByte()) >= 0; )
            LinesBefore += next == lineEnd ? 1 : 0;
        while (true)
        {
            _filled += stream.ReadAtLeast(_bytes.AsSpan(_filled), _bytes.Length - _filled, throwOnEndOfStream: false);
            _length = _filled < _bytes.Length || _filled >= LongestLength ? _filled : EndOfLastRow(_bytes, lineEnd);
            if (_length > 0 || _filled == 0)
                break;
            Array.Resize(ref _bytes, 2 * _bytes.Length);
        }

        LinesAfter = LinesBefore + _bytes.AsSpan(0, _length).Count(lineEnd);
        return _length > 0;
    }

    /// <summary>A line's end is a row's end when an even number of quotation marks come before it.</summary>
    private static int EndOfLastRow(ReadOnlySpan<byte> text, byte lineEnd)
    {
        for (int quotes = text.Count((byte)'"'), end; (end = text.LastIndexOf(lineEnd)) >= 0; text = text[..end])
        {
            quotes -= text[end..].Count((byte)'"');
            if (quotes % 2 == 0)
                return end + 1;
        }

        return 0;
    }
}
