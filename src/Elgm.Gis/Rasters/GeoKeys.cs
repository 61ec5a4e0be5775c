using BitMiracle.LibTiff.Classic;

namespace Elgm.Gis;

/// <summary>The tags by which a GeoTIFF places its cells on the earth.</summary>
internal sealed class GeoKeys(Tiff tiff)
{
    private const TiffTag PixelScale = (TiffTag)33550;
    private const TiffTag TiePoint = (TiffTag)33922;
    private const TiffTag Transformation = (TiffTag)34264;
    private const TiffTag Directory = (TiffTag)34735;
    private const TiffTag Texts = (TiffTag)34737;

    private const int ModelTypeKey = 1024;
    private const int RasterTypeKey = 1025;
    private const int GeographicKey = 2048;
    private const int ProjectedKey = 3072;

    // After a header of the same length, each key has its id, the tag that holds its value or 0, a count, and the
    // value.
    private readonly ushort[][] _keys = [.. tiff.Values<ushort>(Directory).Chunk(4).Skip(1)];

    public Grid Locate(int columns, int rows, string path)
    {
        const int PixelIsPoint = 2;
        Placing placing = ByTiePoint()
            ?? ByMatrix()
            ?? throw new InputException(
                $"{path} is not a GeoTIFF on an upright grid; it has no position, or is rotated"
            );
        double toCentre = Key(RasterTypeKey) == PixelIsPoint ? 0 : 0.5;
        double x = placing.X + toCentre * placing.StepX;
        double y = placing.Y + toCentre * placing.StepY;
        return new(columns, rows, x, y, placing.StepX, placing.StepY, System());
    }

    private int? Key(int id) => Array.Find(_keys, key => key is [_, 0, _, _] && key[0] == id)?[3];

    /// <summary>The pixel (i, j) is at (x, y), and rows run southward.</summary>
    private Placing? ByTiePoint() =>
        tiff.Values<double>(PixelScale) is [var width, var height, ..]
        && tiff.Values<double>(TiePoint) is [var i, var j, _, var x, var y, _]
            ? new(x - i * width, y + j * height, width, -height)
            : null;

    private Placing? ByMatrix() =>
        tiff.Values<double>(Transformation) is [var stepX, 0, _, var x, 0, var stepY, _, var y, ..]
            ? new(x, y, stepX, stepY)
            : null;

    /// <summary>A system with no code is known only if the file spells it out, as Esri's programs do.</summary>
    private CoordinateSystem? System()
    {
        const int ProjectedModel = 1;
        const int UserDefined = 32767;
        const string EsriMark = "ESRI PE String = ";
        bool isProjected = Key(ProjectedKey) is not null || Key(ModelTypeKey) == ProjectedModel;
        int? code = Key(isProjected ? ProjectedKey : GeographicKey);
        if (code is > 0 and < UserDefined)
            return CoordinateSystem.OfCode(code.Value, isGeographic: !isProjected);

        string[] citations = tiff.Text(Texts).Split('|', StringSplitOptions.RemoveEmptyEntries);
        if (Array.Find(citations, text => text.StartsWith(EsriMark, StringComparison.Ordinal)) is { } esri)
            return CoordinateSystem.OfText(esri[EsriMark.Length..]);
        if (code is null && !isProjected)
            return null;
        string name = citations is [var first, ..] ? $"one of its own ({first})" : "one of its own";
        return new(name, Definition: null, Code: null, IsGeographic: !isProjected);
    }

    /// <summary>Where the pixel (0, 0) is, and the steps to the next column and row.</summary>
    private sealed record Placing(double X, double Y, double StepX, double StepY);
}
