using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Execution;

namespace Elgm.Output;

/// <summary>
/// The container of a saved fit: a JSON document, and arrays that it refers to by number. After 24 bytes that hold a
/// signature, the version, the length and a checksum, they follow in one gzip stream, each after its length. All is
/// little-endian.
/// </summary>
internal sealed class Archive
{
    public const int Version = 2;
    public const int HeaderLength = 24;

    // Where the header's fields start, after the signature.
    private const int VersionAt = 8;
    private const int LengthAt = 12;
    private const int ChecksumAt = 20;

    private readonly List<Action<Stream>> _toWrite = [];
    private readonly List<byte[]> _read = [];

    private static ReadOnlySpan<byte> Signature => "ELGMFIT\n"u8;

    public static (JsonElement Document, Archive Arrays) Read(FileStream file, string path)
    {
        RequireWhole(file, path);
        file.Position = HeaderLength;
        using var reader = new BinaryReader(new GZipStream(file, CompressionMode.Decompress));
        var archive = new Archive();
        long parts = reader.ReadInt64();
        long total = 0;
        while (archive._read.Count < parts)
        {
            long size = reader.ReadInt64();
            total += size;

            // Each part is held as bytes, and then again as an array.
            MemoryBudget.Require(2.0 * total, $"the fit in {path}", "open it on a larger machine");
            byte[] part = new byte[size];
            reader.BaseStream.ReadExactly(part);
            archive._read.Add(part);
        }

        return (JsonElement.Parse(archive._read[0]), archive);
    }

    /// <summary>Writes the first 24 bytes of a file that has all the rest.</summary>
    public static void Seal(Stream file)
    {
        uint checksum = Checksum(file);
        file.Position = 0;
        using var writer = new BinaryWriter(file, Encoding.UTF8, leaveOpen: true);
        writer.Write(Signature);
        writer.Write(Version);
        writer.Write(file.Length);
        writer.Write(checksum);
    }

    /// <summary>Takes an array to write, and gives its number.</summary>
    public JsonNode Add<T>(ReadOnlyMemory<T> values)
        where T : unmanaged
    {
        _toWrite.Add(stream => WritePart(stream, MemoryMarshal.AsBytes(values.Span)));
        return _toWrite.Count;
    }

    public JsonNode Add(double[] values) => Add<double>(values);

    /// <summary>The array that a number in the document refers to.</summary>
    public T[] Get<T>(JsonElement number)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(_read[number.GetInt32()]).ToArray();

    /// <summary>The same, for one that may hold no NaN or infinity.</summary>
    public double[] Finite(JsonElement number)
    {
        double[] values = Get<double>(number);
        return Numbers.FirstNotFinite(values) < 0 ? values : throw new InvalidDataException();
    }

    public void Write(JsonObject document, Stream file)
    {
        file.Write(new byte[HeaderLength]);
        using (var packed = new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true))
        {
            packed.Write(BitConverter.GetBytes(1L + _toWrite.Count));
            WritePart(packed, Encoding.UTF8.GetBytes(document.ToJsonString()));
            _toWrite.ForEach(write => write(packed));
        }

        Seal(file);
    }

    private static void RequireWhole(FileStream file, string path)
    {
        byte[] header = new byte[HeaderLength];
        int count = file.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false);
        int version = BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(VersionAt));
        long length = BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(LengthAt));
        uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(ChecksumAt));

        if (count == 0 || !Signature.StartsWith(header.AsSpan(0, Math.Min(count, Signature.Length))))
            throw new InputException($"{path} is not a saved fit");
        if (version > Version)
            throw new InputException(
                $"{path} is in format version {version}, and this release reads up to {Version}; use a newer Elgm"
            );
        if (count < HeaderLength)
            throw new InputException($"{path} is truncated: it has {Wording.Count(file.Length, "byte")}");
        if (file.Length < length)
            throw new InputException($"{path} is truncated: it has {Wording.Count(file.Length, "byte")} of {length}");
        if (version < 1 || file.Length > length || Checksum(file) != checksum)
            throw new InputException($"{path} has been altered or damaged: its checksum does not match");
    }

    private static void WritePart(Stream stream, ReadOnlySpan<byte> bytes)
    {
        stream.Write(BitConverter.GetBytes((long)bytes.Length));
        stream.Write(bytes);
    }

    /// <summary>CRC-32C of everything after the header.</summary>
    private static uint Checksum(Stream file)
    {
        byte[] buffer = new byte[1 << 16];
        uint sum = uint.MaxValue;
        file.Position = HeaderLength;
        while (true)
        {
            int count = file.Read(buffer);
            if (count == 0)
                return ~sum;
            foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(buffer.AsSpan(0, count)))
                sum = BitOperations.Crc32C(sum, word);
            int inWholeWords = count - count % sizeof(ulong);
            foreach (byte rest in buffer.AsSpan(inWholeWords..count))
                sum = BitOperations.Crc32C(sum, rest);
        }
    }
}
