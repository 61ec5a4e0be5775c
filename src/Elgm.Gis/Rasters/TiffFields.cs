using System.Runtime.InteropServices;
using System.Text;
using BitMiracle.LibTiff.Classic;

namespace Elgm.Gis;

/// <summary>The values of a TIFF file's tags.</summary>
internal static class TiffFields
{
    /// <summary>A tag that LibTiff knows, or its default, or else zero.</summary>
    public static int Number(this Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    /// <summary>A tag that LibTiff does not know; empty if the file lacks it.</summary>
    public static T[] Values<T>(this Tiff tiff, TiffTag tag)
        where T : struct =>
        tiff.GetField(tag) is [.., var last] ? MemoryMarshal.Cast<byte, T>(last.GetBytes()).ToArray() : [];

    /// <inheritdoc cref="Values"/>
    public static string Text(this Tiff tiff, TiffTag tag) =>
        Encoding.UTF8.GetString(tiff.Values<byte>(tag)).TrimEnd('\0');
}
