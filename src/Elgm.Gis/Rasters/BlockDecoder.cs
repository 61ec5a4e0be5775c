using BitMiracle.LibTiff.Classic;
using Elgm.Execution;
using TiffPredictor = BitMiracle.LibTiff.Classic.Predictor;

namespace Elgm.Gis;

/// <summary>
/// Unpacks the tiles or strips of a TIFF file, which this calls its blocks, into little-endian samples.
/// </summary>
internal sealed class BlockDecoder
{
    private const Compression Zstd = (Compression)50000;

    private static readonly Compression[] ByLibTiff =
    [
        Compression.LZW,
        Compression.DEFLATE,
        Compression.ADOBE_DEFLATE,
        Compression.PACKBITS,
        Compression.JPEG,
    ];

    private readonly Tiff _tiff;
    private readonly Stream _file;
    private readonly Compression _compression;
    private readonly TiffPredictor _predictor;
    private readonly long[] _offsets;
    private readonly long[] _lengths;
    private readonly int _sampleBytes;
    private readonly int _samplesPerPixel;
    private readonly byte[] _block;

    public BlockDecoder(Tiff tiff, Stream file)
    {
        _tiff = tiff;
        _file = file;
        _compression = RequireKnown((Compression)tiff.Number(TiffTag.COMPRESSION));
        _predictor = TakePredictor();
        bool isTiled = tiff.IsTiled();
        _offsets = tiff.GetField(isTiled ? TiffTag.TILEOFFSETS : TiffTag.STRIPOFFSETS)[0].TolongArray();
        _lengths = tiff.GetField(isTiled ? TiffTag.TILEBYTECOUNTS : TiffTag.STRIPBYTECOUNTS)[0].TolongArray();

        bool isInterleaved = (PlanarConfig)tiff.Number(TiffTag.PLANARCONFIG) == PlanarConfig.CONTIG;
        _samplesPerPixel = isInterleaved ? tiff.Number(TiffTag.SAMPLESPERPIXEL) : 1;
        _sampleBytes = tiff.Number(TiffTag.BITSPERSAMPLE) / 8;
        Width = tiff.Number(isTiled ? TiffTag.TILEWIDTH : TiffTag.IMAGEWIDTH);

        // A single strip may claim 2³² − 1 rows.
        uint stripRows = Math.Min((uint)tiff.Number(TiffTag.ROWSPERSTRIP), (uint)tiff.Number(TiffTag.IMAGELENGTH));
        Height = isTiled ? tiff.Number(TiffTag.TILELENGTH) : (int)stripRows;
        if (Width <= 0 || Height <= 0)
            throw new InvalidDataException("it is damaged");
        double bytes = (double)Width * Height * PixelBytes;
        MemoryBudget.Require(bytes, "a tile or strip of the raster", "write it with smaller tiles");
        _block = new byte[checked((int)bytes)];
    }

    /// <summary>In pixels.</summary>
    public int Width { get; }

    /// <summary>In pixels.</summary>
    public int Height { get; }

    public int PixelBytes => _sampleBytes * _samplesPerPixel;

    /// <summary>A block's first rows, which last until the next call. Empty if a sparse file leaves it out.</summary>
    public ReadOnlySpan<byte> Decode(int block, int rows)
    {
        if (_offsets[block] == 0)
            return [];
        int rowBytes = Width * PixelBytes;
        Span<byte> samples = _block.AsSpan(0, rows * rowBytes);
        if (Unpack(block, samples.Length) < samples.Length)
            throw new InvalidDataException("it is damaged, or was cut short");

        // LibTiff has reversed the samples of a big-endian file. The floating-point predictor has an order of its own.
        bool isReversed = _tiff.IsBigEndian() && ByLibTiff.Contains(_compression);
        bool shouldBeReversed = _tiff.IsBigEndian() && _predictor != TiffPredictor.FLOATINGPOINT;
        for (int start = 0; isReversed != shouldBeReversed && start < samples.Length; start += _sampleBytes)
            samples.Slice(start, _sampleBytes).Reverse();

        for (int start = 0; start < samples.Length; start += rowBytes)
        {
            if (_predictor == TiffPredictor.HORIZONTAL)
                Predictors.UndoHorizontal(samples.Slice(start, rowBytes), _sampleBytes, _samplesPerPixel);
            else if (_predictor == TiffPredictor.FLOATINGPOINT)
                Predictors.UndoFloatingPoint(samples.Slice(start, rowBytes), _sampleBytes, _samplesPerPixel);
        }

        return samples;
    }

    private static Compression RequireKnown(Compression compression)
    {
        if (compression is Compression.NONE or Zstd || ByLibTiff.Contains(compression))
            return compression;
        string name = (int)compression switch
        {
            34887 => "LERC",
            34925 => "LZMA",
            50001 => "WebP",
            50002 or 52546 => "JPEG XL",
            _ => $"the method {compression}",
        };
        throw new InvalidDataException(
            $"it is packed with {name}, which is not read; convert it with gdal_translate -co COMPRESS=DEFLATE"
        );
    }

    /// <summary>
    /// The file's predictor, which LibTiff is then told to leave alone. It knows the tag only for its own methods.
    /// </summary>
    private TiffPredictor TakePredictor()
    {
        var predictor = TiffPredictor.NONE;
        if (_compression == Zstd && _tiff.Values<short>(TiffTag.PREDICTOR) is [var given, ..])
            predictor = (TiffPredictor)given;
        if (_compression is Compression.LZW or Compression.DEFLATE or Compression.ADOBE_DEFLATE)
        {
            predictor = (TiffPredictor)_tiff.Number(TiffTag.PREDICTOR);
            _tiff.SetField(TiffTag.PREDICTOR, TiffPredictor.NONE);
        }

        return Enum.IsDefined(predictor)
            ? predictor
            : throw new InvalidDataException($"its predictor {predictor} is not read");
    }

    /// <summary>Gives the number of bytes that it got.</summary>
    private int Unpack(int block, int length)
    {
        if (ByLibTiff.Contains(_compression))
            return _tiff.IsTiled()
                ? _tiff.ReadEncodedTile(block, _block, 0, _block.Length)
                : _tiff.ReadEncodedStrip(block, _block, 0, length);

        _file.Position = _offsets[block];
        if (_compression == Compression.NONE)
            return _file.ReadAtLeast(_block.AsSpan(0, length), length, throwOnEndOfStream: false);
        if (_lengths[block] > _file.Length - _file.Position)
            return 0;
        byte[] packed = new byte[_lengths[block]];
        _file.ReadExactly(packed);
        using var zstd = new ZstdSharp.Decompressor();
        return zstd.Unwrap(packed.AsSpan(), _block.AsSpan());
    }
}
