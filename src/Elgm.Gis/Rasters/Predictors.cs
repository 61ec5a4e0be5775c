using System.Numerics;
using System.Runtime.InteropServices;

namespace Elgm.Gis;

/// <summary>
/// Undoes the differences that a TIFF file stores so as to pack better. LibTiff.NET lacks some of their widths.
/// </summary>
internal static class Predictors
{
    /// <summary>Each sample of a row is stored as a whole number, less that of the pixel before it.</summary>
    public static void UndoHorizontal(Span<byte> row, int sampleBytes, int samplesPerPixel)
    {
        switch (sampleBytes)
        {
            case 1:
                Accumulate<byte>(row, samplesPerPixel);
                break;
            case 2:
                Accumulate<ushort>(row, samplesPerPixel);
                break;
            case 4:
                Accumulate<uint>(row, samplesPerPixel);
                break;
            default:
                Accumulate<ulong>(row, samplesPerPixel);
                break;
        }
    }

    /// <summary>
    /// A row has every sample's highest byte, then every next one, and so on, all as differences of bytes.
    /// </summary>
    public static void UndoFloatingPoint(Span<byte> row, int sampleBytes, int samplesPerPixel)
    {
        Accumulate<byte>(row, samplesPerPixel);
        byte[] planes = row.ToArray();
        int samples = row.Length / sampleBytes;
        for (int sample = 0; sample < samples; sample++)
        {
            for (int plane = 0; plane < sampleBytes; plane++)
                row[(sample + 1) * sampleBytes - 1 - plane] = planes[plane * samples + sample];
        }
    }

    private static void Accumulate<T>(Span<byte> row, int stride)
        where T : struct, IBinaryInteger<T>
    {
        Span<T> samples = MemoryMarshal.Cast<byte, T>(row);
        for (int k = stride; k < samples.Length; k++)
            samples[k] += samples[k - stride];
    }
}
