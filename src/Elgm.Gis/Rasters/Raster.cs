using BitMiracle.LibTiff.Classic;
using Elgm.Data;
using Elgm.Execution;

namespace Elgm.Gis;

/// <summary>The first band of a GeoTIFF whose rows run east and west.</summary>
public sealed class Raster
{
    private readonly BandCoding _coding;

    // As the file stores them, by rows.
    private readonly double[] _numbers;

    private Raster(Tiff tiff, Stream file, string path)
    {
        int columns = tiff.Number(TiffTag.IMAGEWIDTH);
        int rows = tiff.Number(TiffTag.IMAGELENGTH);
        string size = $"the {columns} by {rows} cells of {path}";
        if ((long)columns * rows > Array.MaxLength)
            throw new InputException($"{size} are too many; crop it first");
        MemoryBudget.Require((double)columns * rows * sizeof(double), size, "crop it first");
        if ((Photometric)tiff.Number(TiffTag.PHOTOMETRIC) == Photometric.YCBCR)
            throw new InvalidDataException("it is a colour picture in YCbCr, which is not read");

        var format = (SampleFormat)tiff.Number(TiffTag.SAMPLEFORMAT);
        int bits = tiff.Number(TiffTag.BITSPERSAMPLE);
        SampleReader read = ReaderOf(format, bits);
        Path = path;
        Bands = tiff.Number(TiffTag.SAMPLESPERPIXEL);
        Grid = new GeoKeys(tiff).Locate(columns, rows, path);
        _coding = BandCoding.Of(tiff, path, isSingle: format == SampleFormat.IEEEFP && bits == 32);
        _numbers = new double[Grid.Cells];
        Fill(new BlockDecoder(tiff, file), read);
    }

    private delegate double SampleReader(ReadOnlySpan<byte> bytes);

    internal string Path { get; }

    internal Grid Grid { get; }

    internal int Bands { get; }

    /// <summary>A cell's value, by rows; NaN for no data.</summary>
    internal double this[int cell] => _coding.ValueOf(_numbers[cell]);

    /// <summary>Reads a GeoTIFF. Its scale and offset are applied, and its no-data value is missing.</summary>
    /// <exception cref="InputException">The file cannot be read, has no position, or is rotated.</exception>
    public static Raster Read(string path) => DataFile.Read(path, Read);

    private static Raster Read(DataFile file)
    {
        var format = FileFormat.Of(file);
        if (format != FileFormat.Tiff)
        {
            throw new InputException(
                $"{file.Name} is {format.Name}, and not a GeoTIFF; convert it, as with gdal_translate"
            );
        }

        if (file.IsPacked)
            throw new InputException($"{file.Name} is packed with gzip; unpack it first");
        if (file.Start.StartsWith("MM\0+"u8))
        {
            throw new InputException(
                $"{file.Name} is a big-endian BigTIFF, which is not read; convert it with gdal_translate"
            );
        }

        try
        {
            Tiff.SetErrorHandler(new Silent());
            using Tiff tiff = Tiff.ClientOpen(file.Name, "r", file.Rewind(), new TiffStream())
                ?? throw new InvalidDataException("it is damaged");
            return new Raster(tiff, file.Bytes, file.Name);
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"cannot read {file.Name}: {failure.Message}", failure);
        }
    }

    private static SampleReader ReaderOf(SampleFormat format, int bits) =>
        (format, bits) switch
        {
            (SampleFormat.IEEEFP, 16) => bytes => (double)BitConverter.ToHalf(bytes),
            (SampleFormat.IEEEFP, 32) => bytes => BitConverter.ToSingle(bytes),
            (SampleFormat.IEEEFP, 64) => BitConverter.ToDouble,
            (SampleFormat.INT, 8) => bytes => (sbyte)bytes[0],
            (SampleFormat.INT, 16) => bytes => BitConverter.ToInt16(bytes),
            (SampleFormat.INT, 32) => bytes => BitConverter.ToInt32(bytes),
            (SampleFormat.INT, 64) => bytes => BitConverter.ToInt64(bytes),
            (SampleFormat.UINT, 8) => bytes => bytes[0],
            (SampleFormat.UINT, 16) => bytes => BitConverter.ToUInt16(bytes),
            (SampleFormat.UINT, 32) => bytes => BitConverter.ToUInt32(bytes),
            (SampleFormat.UINT, 64) => bytes => BitConverter.ToUInt64(bytes),
            _ => throw new InvalidDataException($"its samples are {bits}-bit {format}, which are not read"),
        };

    /// <summary>The first band's blocks come first, by rows. One that is left out has no data, or else zeros.</summary>
    private void Fill(BlockDecoder blocks, SampleReader read)
    {
        int block = 0;
        for (int top = 0; top < Grid.Rows; top += blocks.Height)
        {
            int rows = Math.Min(blocks.Height, Grid.Rows - top);
            for (int left = 0; left < Grid.Columns; left += blocks.Width)
            {
                int columns = Math.Min(blocks.Width, Grid.Columns - left);
                ReadOnlySpan<byte> pixels = blocks.Decode(block++, rows);
                for (int row = 0; row < rows; row++)
                {
                    Span<double> numbers = _numbers.AsSpan((top + row) * Grid.Columns + left, columns);
                    for (int column = 0; column < columns; column++)
                    {
                        int start = (row * blocks.Width + column) * blocks.PixelBytes;
                        numbers[column] = pixels.IsEmpty ? _coding.NoData ?? 0 : read(pixels[start..]);
                    }
                }
            }
        }
    }

    /// <summary>LibTiff would write to the console about every GeoTIFF tag.</summary>
    private sealed class Silent : TiffErrorHandler
    {
        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) { }

        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) { }
    }
}
