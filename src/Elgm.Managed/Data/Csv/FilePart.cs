namespace Elgm.Data;

/// <summary>
/// A text file's lines down to its header, followed by one of several equal shares of the other lines. No other byte is
/// read.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="head">The bytes down to the end of the header.</param>
/// <param name="start">Where the share starts.</param>
/// <param name="end">Where it ends.</param>
internal sealed class FilePart(FileStream file, long head, long start, long end) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => head + end - start;

    public override long Position { get; set; }

    public static FilePart Of(FileStream file, CsvDialect dialect, int share, int shares)
    {
        long head = 0;
        for (int line = 0; line <= dialect.TitleLines; line++)
            head = NextLine(file, head, dialect.LineEnd);

        long StartOf(int part) =>
            part == 0 ? head : NextLine(file, head + (file.Length - head) * part / shares - 1, dialect.LineEnd);

        return new(file, head, StartOf(share), StartOf(share + 1));
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        bool isInHead = Position < head;
        long from = isInHead ? Position : start + Position - head;
        long left = (isInHead ? head : end) - from;
        int read = RandomAccess.Read(file.SafeFileHandle, buffer.AsSpan(offset, (int)Math.Min(count, left)), from);
        Position += read;
        return read;
    }

    public override void Flush() => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private static long NextLine(FileStream file, long from, byte lineEnd)
    {
        byte[] buffer = new byte[4096];
        while (RandomAccess.Read(file.SafeFileHandle, buffer, from) is > 0 and var count)
        {
            int found = buffer.AsSpan(0, count).IndexOf(lineEnd);
            if (found >= 0)
                return from + found + 1;
            from += count;
        }

        return from;
    }
}
