using System.Globalization;
using System.Text.RegularExpressions;

namespace Elgm.Gis;

/// <summary>What a file says that its coordinates mean.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Definition">Text that PROJ reads; null if the file has none.</param>
/// <param name="Code">Its EPSG code, if that is known.</param>
/// <param name="IsGeographic">
/// Whether the coordinates are longitude and latitude; null if the file does not show it.
/// </param>
internal sealed partial record CoordinateSystem(string Name, string? Definition, int? Code, bool? IsGeographic)
{
    private const int Wgs84Code = 4326;

    public static CoordinateSystem Wgs84 { get; } = OfCode(Wgs84Code, isGeographic: true);

    public static CoordinateSystem OfCode(int code, bool? isGeographic)
    {
        string name = $"EPSG:{Wording.Exact(code)}";
        return new(name, name, code, isGeographic);
    }

    /// <summary>From a name such as urn:ogc:def:crs:EPSG::3857.</summary>
    public static CoordinateSystem OfName(string name)
    {
        if (name.EndsWith("CRS84", StringComparison.Ordinal))
            return Wgs84;
        return EpsgName().Match(name) is { Success: true } epsg
            ? OfCode(NumberIn(epsg), isGeographic: null)
            : new(name, Definition: null, Code: null, IsGeographic: null);
    }

    /// <summary>From well-known text of any dialect; null if it is none, or places nothing on the earth.</summary>
    public static CoordinateSystem? OfText(string text)
    {
        text = text.Trim();
        if (text.Split('"') is not [var keyword, var name, _, ..] || keyword is "LOCAL_CS[" or "ENGCRS[")
            return null;
        int? code = OuterCode().Match(text) is { Success: true } epsg ? NumberIn(epsg) : CodeOfEsriName(name);
        bool isProjected =
            text.Contains("PROJCS[", StringComparison.Ordinal) || text.Contains("PROJCRS[", StringComparison.Ordinal);
        return new(name, text, code, IsGeographic: !isProjected);
    }

    /// <summary>Whether the two files say the same. Systems that are not spelled alike may still be one.</summary>
    public bool IsSpelledLike(CoordinateSystem other) =>
        (Code is not null && Code == other.Code) || (Definition is not null && Definition == other.Definition);

    /// <summary>A shapefile has no code. The commonest systems are known by name, so that they need no PROJ.</summary>
    private static int? CodeOfEsriName(string name)
    {
        const int NorthernZones = 32600;
        const int SouthernZones = 32700;
        if (UtmName().Match(name) is { Success: true } utm)
            return NumberIn(utm) + (name.EndsWith('N') ? NorthernZones : SouthernZones);
        return name == "GCS_WGS_1984" ? Wgs84Code : null;
    }

    private static int NumberIn(Match match) => int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex("EPSG.*[:/]([0-9]{1,6})$")]
    private static partial Regex EpsgName();

    [GeneratedRegex("""(?:AUTHORITY|ID)\["EPSG", *"?([0-9]{1,6})"?\]\s*\]$""")]
    private static partial Regex OuterCode();

    [GeneratedRegex("^WGS_1984_UTM_Zone_([0-9]{1,2})[NS]$")]
    private static partial Regex UtmName();
}
