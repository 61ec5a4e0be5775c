using System.IO.Compression;

namespace Elgm.Data;

/// <summary>A file, a pipe or standard input, perhaps packed with gzip, which can be read from its start more than once.</summary>
internal sealed class DataFile : IDisposable
{
    public const string StandardInput = "-";

    // Tables pack by a factor of 3 to 30, and the most that gzip can do is about 1000.
    private const long MostRatio = 200,
        AlwaysAllowed = 1L << 30;

    private readonly byte[] _start = new byte[8];
    private FilePart? _part;

    private DataFile(string name, FileStream file)
    {
        (Name, Bytes) = (name, file);
        RandomAccess.Read(file.SafeFileHandle, _start, 0);
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; private set; }

    /// <summary>The bytes as they are stored.</summary>
    public FileStream Bytes { get; }

    /// <summary>Its first bytes, which show its format.</summary>
    public ReadOnlySpan<byte> Start => _start;

    /// <summary>The most that it may unpack to.</summary>
    public long UnpackedLimit => Math.Max(AlwaysAllowed, MostRatio * Bytes.Length);

    public bool IsPacked => _start is [0x1F, 0x8B, ..];

    /// <summary>Opens a file and reads it, turning a failure of either into an <see cref="InputException"/>.</summary>
    public static T Read<T>(string path, Func<DataFile, T> read)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
            throw new InputException("the data file's name is empty or not a path");
        string name = path == StandardInput ? "standard input" : path;
        try
        {
            using var file = new DataFile(
                name,
                Seekable(
                    path == StandardInput
                        ? Console.OpenStandardInput()
                        : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0)
                )
            );
            return read(file);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            string reason =
                failure is FileNotFoundException or DirectoryNotFoundException ? "there is no such file"
                : Directory.Exists(path) ? "it is a folder"
                : failure.Message;
            throw new InputException($"cannot read {name}: {reason}", failure);
        }
    }

    /// <summary>The unpacked bytes from the start.</summary>
    public Stream Rewind()
    {
        Stream stored = (Stream?)_part ?? Bytes;
        stored.Position = 0;
        return IsPacked ? new GZipStream(stored, CompressionMode.Decompress, leaveOpen: true) : stored;
    }

    /// <summary>Narrows a text file to its header and one of several shares of its lines.</summary>
    public void Narrow(int part, int parts, string[]? wanted)
    {
        var dialect = CsvDialect.Detect(Rewind(), Name, wanted);
        if (IsPacked || dialect.Marked is not (null or System.Text.UTF8Encoding))
            throw new InputException(
                $"{Name} is packed or in UTF-16, so it cannot be cut into shards; give each rank a file, with {{rank}} in the name"
            );
        (_part, Name) = (new(Bytes, dialect, part, parts), $"shard {part} of {Name}");
    }

    /// <summary>
    /// The unpacked length. A cut gzip file unpacks without complaint, so it is held against the length in its last four
    /// bytes, unless it ends as a file of several members does.
    /// </summary>
    public long Measure()
    {
        if (!IsPacked)
            return _part?.Length ?? Bytes.Length;
        using Stream text = Rewind();
        (byte[] buffer, long length) = (new byte[1 << 16], 0);
        for (int count; (count = text.Read(buffer)) > 0; )
            RequireUnpacked(length += count);
        RandomAccess.Read(Bytes.SafeFileHandle, buffer.AsSpan(0, 4), Math.Max(0, Bytes.Length - 4));
        return
            System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(buffer) is var last
            && (last == (uint)length || (last < length && HasLastMember(last)))
            ? length
            : throw new InputException($"{Name} is a gzip file that was cut short");
    }

    public void RequireUnpacked(long length)
    {
        if (length > UnpackedLimit)
            throw new InputException(
                $"{Name} unpacks to over {Wording.Rounded(UnpackedLimit / 1e9)} GB, the limit for a file of its size; if that is right, unpack it first"
            );
    }

    public void Dispose()
    {
        _part?.Dispose();
        Bytes.Dispose();
    }

    /// <summary>A pipe cannot be read twice, so it is copied to a temporary file.</summary>
    private static FileStream Seekable(Stream source)
    {
        if (source is FileStream { CanSeek: true } file)
            return file;
        using (source)
        {
            var copy = new FileStream(
                Path.GetTempFileName(),
                FileMode.Open,
                FileAccess.ReadWrite,
                FileShare.Delete,
                bufferSize: 0
            );
            File.Delete(copy.Name);
            source.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }

    /// <summary>Whether some member starts late in the file and unpacks to just this length.</summary>
    private bool HasLastMember(uint length)
    {
        byte[] tail = new byte[Math.Min(Bytes.Length, Math.Min(length + (1L << 16), Array.MaxLength))],
            buffer = new byte[1 << 16];
        RandomAccess.Read(Bytes.SafeFileHandle, tail, Bytes.Length - tail.Length);
        for (
            int start = tail.Length;
            (start = tail.AsSpan(0, start).LastIndexOf((ReadOnlySpan<byte>)[0x1F, 0x8B, 8])) >= 0;

        )
        {
            try
            {
                using var member = new GZipStream(
                    new MemoryStream(tail, start, tail.Length - start),
                    CompressionMode.Decompress
                );
                long total = 0;
                for (int count; total <= length && (count = member.Read(buffer)) > 0; )
                    total += count;
                if (total == length)
                    return true;
            }
            catch (InvalidDataException)
            {
                // Those three bytes also occur by chance.
            }
        }

        return false;
    }
}
