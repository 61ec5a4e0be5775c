namespace Elgm.Data;

/// <summary>A text file's lines down to its header, followed by one of several equal shares of the other lines. No other byte is read.</summary>
internal sealed class FilePart : Stream
{
    private readonly FileStream _file;
    private readonly long _head,
        _start,
        _end;

    public FilePart(FileStream file, CsvDialect dialect, int part, int parts)
    {
        _file = file;
        for (int line = 0; line <= dialect.TitleLines; line++)
            _head = NextLine(_head, dialect.LineEnd);
        long Cut(int share) =>
            share == 0 ? _head : NextLine(_head + (file.Length - _head) * share / parts - 1, dialect.LineEnd);
        (_start, _end) = (Cut(part), Cut(part + 1));
    }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => _head + _end - _start;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        (long from, long end) = Position < _head ? (Position, _head) : (_start + Position - _head, _end);
        int read = RandomAccess.Read(
            _file.SafeFileHandle,
            buffer.AsSpan(offset, (int)Math.Min(count, end - from)),
            from
        );
        Position += read;
        return read;
    }

    public override void Flush() => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private long NextLine(long from, byte lineEnd)
    {
        byte[] buffer = new byte[4096];
        for (int count; (count = RandomAccess.Read(_file.SafeFileHandle, buffer, from)) > 0; from += count)
        {
            if (buffer.AsSpan(0, count).IndexOf(lineEnd) is var at and >= 0)
                return from + at + 1;
        }

        return from;
    }
}
