using System.Text.Json;
using Elgm.Data;
using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>
/// Reads GeoJSON. NetTopologySuite's own readers rest on reflection, which a command compiled ahead of time lacks.
/// </summary>
internal static class GeoJson
{
    /// <summary>Whether text opens with a brace, after any amount of space.</summary>
    public static bool Starts(DataFile file) =>
        TextFile.Lines(file).FirstOrDefault(line => line.Trim() != "", "").TrimStart().StartsWith('{');

    public static Layer Read(DataFile file)
    {
        using var json = JsonDocument.Parse(string.Join('\n', TextFile.Lines(file)));
        JsonElement root = json.RootElement;
        string? type = Member(root, "type")?.ToString();
        if (type is null or "Topology")
        {
            throw new InputException(
                $"{file.Name} is {(type is null ? "JSON" : "TopoJSON")}, and not GeoJSON; convert it, as with ogr2ogr"
            );
        }

        // The standard has dropped "crs", but programs still write it for projected coordinates.
        string? system = Member(Member(Member(root, "crs"), "properties"), "name")?.ToString();
        return new([.. Features(root)], system is null ? null : CoordinateSystem.OfName(system));
    }

    private static JsonElement? Member(JsonElement? element, string name) =>
        element is { ValueKind: JsonValueKind.Object } owner && owner.TryGetProperty(name, out JsonElement member)
            ? member
            : null;

    private static IEnumerable<Feature> Features(JsonElement element) =>
        element.GetProperty("type").GetString() switch
        {
            "FeatureCollection" => element.GetProperty("features").EnumerateArray().SelectMany(Features),
            "Feature" => [new(Shape(element.GetProperty("geometry")), Properties(element))],
            _ => [new(Shape(element), [])],
        };

    /// <summary>A feature's own id counts as a property.</summary>
    private static Dictionary<string, string> Properties(JsonElement feature)
    {
        Dictionary<string, string> properties = [];
        if (Member(feature, "properties") is { ValueKind: JsonValueKind.Object } own)
        {
            foreach (JsonProperty property in own.EnumerateObject())
                properties.TryAdd(property.Name, Label(property.Value));
        }

        if (Member(feature, "id") is { } id)
            properties.TryAdd("id", Label(id));
        return properties;
    }

    /// <summary>A number keeps its text, unless it is whole or has the noise of a double's last digits.</summary>
    private static string Label(JsonElement value)
    {
        const int ExactDigits = 15;
        string text = value.ToString().Trim();
        if (value.ValueKind != JsonValueKind.Number || !text.Contains('.'))
            return text;
        double number = value.GetDouble();
        return double.IsInteger(number) || text.Length > ExactDigits ? Labels.Of(number) : text;
    }

    private static Geometry Shape(JsonElement geometry)
    {
        if (geometry.ValueKind == JsonValueKind.Null)
            return Point.Empty;
        string? type = geometry.GetProperty("type").GetString();
        JsonElement parts = geometry.GetProperty(type == "GeometryCollection" ? "geometries" : "coordinates");
        return type switch
        {
            "GeometryCollection" => GeometryFactory.Default.BuildGeometry(parts.EnumerateArray().Select(Shape)),
            "Polygon" => Polygon(parts),
            "MultiPolygon" => new MultiPolygon([.. parts.EnumerateArray().Select(Polygon)]),
            _ => GeometryFactory.Default.CreateMultiPointFromCoords([.. Positions(parts)]),
        };
    }

    private static Polygon Polygon(JsonElement nested)
    {
        LinearRing[] rings = [.. nested.EnumerateArray().Select(ring => new LinearRing([.. Positions(ring)]))];
        return rings is [var shell, .. var holes] ? new(shell, holes) : NetTopologySuite.Geometries.Polygon.Empty;
    }

    private static IEnumerable<Coordinate> Positions(JsonElement nested) =>
        nested.GetArrayLength() > 0 && nested[0].ValueKind == JsonValueKind.Number
            ? [new Coordinate(nested[0].GetDouble(), nested[1].GetDouble())]
            : nested.EnumerateArray().SelectMany(Positions);
}
