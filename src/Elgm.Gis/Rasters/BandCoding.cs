using System.Globalization;
using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;
using Elgm.Data;

namespace Elgm.Gis;

/// <summary>What the numbers in a band stand for, as GDAL records it: value = offset + scale × number.</summary>
/// <param name="NoData">The number that marks a missing value; null for none.</param>
/// <param name="Scale">1 unless the file gives one.</param>
/// <param name="Offset">0 unless the file gives one.</param>
/// <param name="IsSingle">Whether the numbers are 32-bit floats.</param>
internal sealed record BandCoding(double? NoData, double Scale, double Offset, bool IsSingle)
{
    private const TiffTag Metadata = (TiffTag)42112;
    private const TiffTag NoDataTag = (TiffTag)42113;

    // Programs mark no data with the most negative float, and round it in various ways, or fail to declare it.
    private const double FloatLimit = 3.39e38;

    /// <summary>That of the first band. An .aux.xml file beside the raster overrides its tags.</summary>
    public static BandCoding Of(Tiff tiff, string path, bool isSingle)
    {
        string auxiliary = $"{path}.aux.xml";
        XElement? band = File.Exists(auxiliary)
            ? FirstBand(XElement.Load(auxiliary).Elements("PAMRasterBand"), "band", "1").FirstOrDefault()
            : null;
        string metadata = tiff.Text(Metadata);
        XElement[] items = metadata == "" ? [] : [.. FirstBand(XElement.Parse(metadata).Elements(), "sample", "0")];
        string? Item(string role) => Array.Find(items, item => item.Attribute("role")?.Value == role)?.Value;

        double? noData = Parse(band?.Element("NoDataValue")?.Value ?? tiff.Text(NoDataTag), "no-data value");
        return new(
            isSingle && noData is { } mark ? (float)mark : noData,
            Parse(band?.Element("Scale")?.Value ?? Item("scale"), "scale") ?? 1,
            Parse(band?.Element("Offset")?.Value ?? Item("offset"), "offset") ?? 0,
            isSingle
        );
    }

    /// <summary>NaN for no data. A 32-bit float stands for its shortest decimal.</summary>
    public double ValueOf(double number)
    {
        if (number == NoData || (IsSingle && double.IsFinite(number) && Math.Abs(number) > FloatLimit))
            return double.NaN;
        if (IsSingle)
            number = double.Parse(((float)number).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Offset + Scale * number;
    }

    private static IEnumerable<XElement> FirstBand(IEnumerable<XElement> elements, string attribute, string first) =>
        elements.Where(element => element.Attribute(attribute)?.Value == first);

    /// <summary>C's libraries spell an infinity as inf or 1.#INF, and a NaN as nan or 1.#QNAN.</summary>
    private static double? Parse(string? text, string what)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        if (text.Contains("inf", StringComparison.OrdinalIgnoreCase))
            return text.Contains('-') ? double.NegativeInfinity : double.PositiveInfinity;
        if (text.Contains("nan", StringComparison.OrdinalIgnoreCase) || text.Contains("#IND", StringComparison.Ordinal))
            return double.NaN;
        double number = Labels.NumberOf(text.Replace(',', '.'));
        return double.IsNaN(number) ? throw new InvalidDataException($"its {what} is '{text}'") : number;
    }
}
