using System.Globalization;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using Elgm.Data;
using Elgm.Execution;

namespace Elgm.Gis;

/// <summary>The first band of a GeoTIFF whose rows run east and west.</summary>
public sealed class Raster
{
    private const TiffTag PixelScale = (TiffTag)33550,
        TiePoint = (TiffTag)33922,
        Transformation = (TiffTag)34264,
        GeoKeys = (TiffTag)34735,
        NoData = (TiffTag)42113;

    private readonly double[] _values;

    private Raster(Tiff tiff, string path)
    {
        int Number(TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;
        (Path, int columns, int rows, int bits) = (
            path,
            Number(TiffTag.IMAGEWIDTH),
            Number(TiffTag.IMAGELENGTH),
            Number(TiffTag.BITSPERSAMPLE)
        );
        MemoryBudget.Require(
            (double)columns * rows * (columns * (long)rows > Array.MaxLength ? 1e6 : sizeof(double)),
            $"the {columns} by {rows} cells of {path}",
            "crop it first"
        );
        (Grid, _values) = (Locate(tiff, columns, rows, path), new double[columns * rows]);

        (bool isTiled, var format) = (tiff.IsTiled(), (SampleFormat)Number(TiffTag.SAMPLEFORMAT));
        (int width, int height) = isTiled ? (Number(TiffTag.TILEWIDTH), Number(TiffTag.TILELENGTH)) : (columns, 1);
        int stride =
            bits
            / 8
            * ((PlanarConfig)Number(TiffTag.PLANARCONFIG) == PlanarConfig.CONTIG ? Number(TiffTag.SAMPLESPERPIXEL) : 1);
        (byte[] block, IsSingle) = (
            new byte[isTiled ? tiff.TileSize() : tiff.ScanlineSize()],
            (format, bits) is (SampleFormat.IEEEFP, 32)
        );
        double missing = double.TryParse(
            System.Text.Encoding.ASCII.GetString(Tag<byte>(tiff, NoData)).TrimEnd('\0'),
            CultureInfo.InvariantCulture,
            out double given
        )
            ? IsSingle
                ? (float)given
                : given
            : double.NaN;
        for (int top = 0; top < rows; top += height)
        {
            for (int left = 0; left < columns; left += width)
            {
                if (isTiled ? tiff.ReadTile(block, 0, left, top, 0, 0) < 0 : !tiff.ReadScanline(block, top))
                    throw new InvalidDataException("it is damaged, or its compression is not LZW, Deflate or PackBits");
                for (int k = 0; k < width * Math.Min(height, rows - top); k++)
                {
                    if (left + k % width < columns)
                        _values[(top + k / width) * columns + left + k % width] =
                            Sample(block.AsSpan(k * stride), format, bits) is var value && value != missing
                                ? value
                                : double.NaN;
                }
            }
        }
    }

    internal string Path { get; }

    internal Grid Grid { get; }

    /// <summary>Whether the file holds 32-bit floats.</summary>
    internal bool IsSingle { get; }

    /// <summary>A cell's value, by rows; NaN for no data.</summary>
    internal double this[int cell] => _values[cell];

    /// <summary>Reads a GeoTIFF. Its no-data value is missing.</summary>
    /// <exception cref="InputException">The file cannot be read, has no position, or is rotated.</exception>
    public static Raster Read(string path) => DataFile.Read(path, file =>
        {
            try
            {
                Tiff.SetErrorHandler(new Silent());
                using Tiff tiff = Tiff.ClientOpen(path, "r", file.Bytes, new TiffStream())
                    ?? throw new InvalidDataException("it is not a TIFF file");
                return new Raster(tiff, path);
            }
            catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
            {
                throw new InputException($"cannot read {path}: {failure.Message}", failure);
            }
        });

    private static Grid Locate(Tiff tiff, int columns, int rows, string path)
    {
        const int RasterType = 1025,
            PixelIsPoint = 2,
            Geographic = 2048,
            Projected = 3072,
            UserDefined = 32767;
        ushort[][] keys = [.. Tag<ushort>(tiff, GeoKeys).Chunk(4).Skip(1)];
        int? Key(int id) => Array.Find(keys, key => key is [_, 0, _, _] && key[0] == id)?[3];
        (double x, double y, double dx, double dy) = (
            Tag<double>(tiff, PixelScale),
            Tag<double>(tiff, TiePoint),
            Tag<double>(tiff, Transformation)
        ) switch
        {
            ([var sx, var sy, ..], [var i, var j, _, var tx, var ty, _], _) => (tx - i * sx, ty + j * sy, sx, -sy),
            (_, _, [var sx, 0, _, var tx, 0, var sy, _, var ty, ..]) => (tx, ty, sx, sy),
            _ => throw new InputException(
                $"{path} is not a GeoTIFF on an upright grid; it has no position, or is rotated"
            ),
        };
        double half = Key(RasterType) == PixelIsPoint ? 0 : 0.5;
        return new(
            columns,
            rows,
            x + half * dx,
            y + half * dy,
            dx,
            dy,
            (Key(Projected) ?? Key(Geographic)) is { } code and not UserDefined ? code : null
        );
    }

    private static T[] Tag<T>(Tiff tiff, TiffTag tag)
        where T : struct =>
        tiff.GetField(tag) is [.., var last] ? MemoryMarshal.Cast<byte, T>(last.GetBytes()).ToArray() : [];

    private static double Sample(ReadOnlySpan<byte> bytes, SampleFormat format, int bits) =>
        (format, bits) switch
        {
            (SampleFormat.IEEEFP, 32) => BitConverter.ToSingle(bytes),
            (SampleFormat.IEEEFP, 64) => BitConverter.ToDouble(bytes),
            (SampleFormat.INT, 8) => (sbyte)bytes[0],
            (SampleFormat.INT, 16) => BitConverter.ToInt16(bytes),
            (SampleFormat.INT, 32) => BitConverter.ToInt32(bytes),
            (SampleFormat.UINT, 8) => bytes[0],
            (SampleFormat.UINT, 16) => BitConverter.ToUInt16(bytes),
            (SampleFormat.UINT, 32) => BitConverter.ToUInt32(bytes),
            _ => throw new InvalidDataException($"its samples are {bits}-bit {format}, which are not read"),
        };

    /// <summary>LibTiff would write to the console about every GeoTIFF tag.</summary>
    private sealed class Silent : TiffErrorHandler
    {
        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) { }

        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) { }
    }
}
