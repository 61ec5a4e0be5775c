using System.Buffers.Binary;
using System.IO.Compression;

namespace Elgm.Data;

/// <summary>Tells a whole gzip file from one that was cut short, which unpacks without complaint.</summary>
internal static class Gzip
{
    private const int BufferBytes = 1 << 16;

    /// <summary>How each member of a file starts.</summary>
    public static ReadOnlySpan<byte> Signature => [0x1F, 0x8B, 8];

    /// <summary>The length that a stream unpacks to; it is read no further than just past a limit.</summary>
    public static long Measure(Stream unpacked, long limit)
    {
        byte[] buffer = new byte[BufferBytes];
        long length = 0;
        while (length <= limit && unpacked.Read(buffer) is > 0 and var count)
            length += count;
        return length;
    }

    /// <summary>A file's last four bytes are its last member's length, modulo 2³².</summary>
    public static bool IsWhole(FileStream file, long unpackedLength)
    {
        Span<byte> end = stackalloc byte[4];
        RandomAccess.Read(file.SafeFileHandle, end, Math.Max(0, file.Length - 4));
        uint stated = BinaryPrimitives.ReadUInt32LittleEndian(end);
        return stated == (uint)unpackedLength || (stated < unpackedLength && HasLastMember(file, stated));
    }

    /// <summary>Whether some member starts late in the file and unpacks to just this length.</summary>
    private static bool HasLastMember(FileStream file, uint length)
    {
        // Packing can lengthen a member a little.
        long longest = Math.Min((long)length + BufferBytes, Array.MaxLength);
        byte[] tail = new byte[Math.Min(file.Length, longest)];
        RandomAccess.Read(file.SafeFileHandle, tail, file.Length - tail.Length);

        int start = tail.AsSpan().LastIndexOf(Signature);
        while (start >= 0 && !UnpacksTo(new MemoryStream(tail, start, tail.Length - start), length))
            start = tail.AsSpan(0, start).LastIndexOf(Signature);
        return start >= 0;
    }

    private static bool UnpacksTo(Stream packed, long length)
    {
        try
        {
            using var member = new GZipStream(packed, CompressionMode.Decompress);
            return Measure(member, length) == length;
        }
        catch (InvalidDataException)
        {
            // The signature also occurs by chance.
            return false;
        }
    }
}
