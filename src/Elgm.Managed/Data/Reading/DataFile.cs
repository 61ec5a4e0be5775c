using System.IO.Compression;

namespace Elgm.Data;

/// <summary>
/// A file, a pipe or standard input, perhaps packed with gzip, which can be read from its start more than once.
/// </summary>
internal sealed class DataFile : IDisposable
{
    public const string StandardInput = "-";

    // Tables pack by a factor of 3 to 30, and the most that gzip can do is about 1000.
    private const long MostRatio = 200;
    private const long AlwaysAllowed = 1L << 30;

    private readonly byte[] _start;
    private Stream? _part;

    private DataFile(string name, FileStream file, byte[] start)
    {
        Name = name;
        Bytes = file;
        _start = start;
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; private set; }

    /// <summary>The bytes as they are stored.</summary>
    public FileStream Bytes { get; }

    /// <summary>Its first eight bytes as they are stored.</summary>
    public ReadOnlySpan<byte> Start => _start;

    /// <summary>The most that it may unpack to.</summary>
    public long UnpackedLimit => Math.Max(AlwaysAllowed, MostRatio * Bytes.Length);

    public bool IsPacked => Start.StartsWith(Gzip.Signature);

    /// <summary>Opens a file and reads it, turning a failure of either into an <see cref="InputException"/>.</summary>
    public static T Read<T>(string path, Func<DataFile, T> read)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
            throw new InputException("the data file's name is empty or not a path");
        string name = path == StandardInput ? "standard input" : path;
        try
        {
            using DataFile file = Open(path, name);
            return read(file);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new InputException($"cannot read {name}: {Reason(failure, path)}", failure);
        }
    }

    /// <summary>Why a file could not be read.</summary>
    public static string Reason(Exception failure, string path)
    {
        if (failure is FileNotFoundException or DirectoryNotFoundException)
            return "there is no such file";
        return Directory.Exists(path) ? "it is a folder" : failure.Message;
    }

    /// <summary>The unpacked bytes from the start.</summary>
    public Stream Rewind()
    {
        Stream stored = _part ?? Bytes;
        stored.Position = 0;
        return IsPacked ? new GZipStream(stored, CompressionMode.Decompress, leaveOpen: true) : stored;
    }

    /// <summary>All the unpacked bytes.</summary>
    public byte[] ReadAll()
    {
        long length = Measure();
        if (length > Array.MaxLength)
            throw new InputException($"{Name} is over 2 GB long, which is too much for a file of its kind");
        byte[] bytes = new byte[length];
        Rewind().ReadExactly(bytes);
        return bytes;
    }

    /// <summary>From now on, only this part of the file is read.</summary>
    public void Narrow(Stream part, string name)
    {
        _part = part;
        Name = name;
    }

    /// <summary>The unpacked length.</summary>
    public long Measure()
    {
        if (!IsPacked)
            return _part?.Length ?? Bytes.Length;
        using Stream text = Rewind();
        long length = Gzip.Measure(text, UnpackedLimit);
        RequireUnpacked(length);
        if (!Gzip.IsWhole(Bytes, length))
            throw new InputException($"{Name} is a gzip file that was cut short");
        return length;
    }

    public void RequireUnpacked(long length)
    {
        if (length > UnpackedLimit)
        {
            throw new InputException(
                $"{Name} unpacks to over {Wording.Rounded(UnpackedLimit / 1e9)} GB, "
                    + "the limit for a file of its size; if that is right, unpack it first"
            );
        }
    }

    public void Dispose()
    {
        _part?.Dispose();
        Bytes.Dispose();
    }

    private static DataFile Open(string path, string name)
    {
        Stream source =
            path == StandardInput
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        FileStream file = source is FileStream { CanSeek: true } seekable ? seekable : TemporaryCopy(source);
        byte[] start = new byte[8];
        RandomAccess.Read(file.SafeFileHandle, start, 0);
        return new(name, file, start);
    }

    /// <summary>A pipe cannot be read twice. Its copy has no name, so that even a kill leaves nothing behind.</summary>
    private static FileStream TemporaryCopy(Stream pipe)
    {
        using (pipe)
        {
            string path = Path.GetTempFileName();
            var copy = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
            File.Delete(path);
            pipe.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }
}
