using System.Text.Json;
using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>Reads GeoJSON. NetTopologySuite's own readers rest on reflection, which a command compiled ahead of time lacks.</summary>
internal static class GeoJson
{
    public static Feature[] Read(string path)
    {
        using FileStream file = File.OpenRead(path);
        using var json = JsonDocument.Parse(file);
        return [.. Features(json.RootElement)];
    }

    private static IEnumerable<Feature> Features(JsonElement element) =>
        element.GetProperty("type").GetString() switch
        {
            "FeatureCollection" => element.GetProperty("features").EnumerateArray().SelectMany(Features),
            "Feature" => [new(Shape(element.GetProperty("geometry")), Properties(element))],
            _ => [new(Shape(element), [])],
        };

    /// <summary>A feature's own id counts as a property. A whole number is written as a table writes it.</summary>
    private static Dictionary<string, string> Properties(JsonElement feature)
    {
        IEnumerable<JsonProperty> own =
            feature.TryGetProperty("properties", out JsonElement all) && all.ValueKind == JsonValueKind.Object
                ? all.EnumerateObject()
                : [];
        return own.Concat(feature.EnumerateObject().Where(member => member.Name == "id"))
            .DistinctBy(property => property.Name)
            .ToDictionary(
                property => property.Name,
                property =>
                    property.Value.ValueKind == JsonValueKind.Number && property.Value.GetRawText().Contains('.')
                        ? Wording.Exact(property.Value.GetDouble())
                        : property.Value.ToString().Trim()
            );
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

    private static Polygon Polygon(JsonElement rings) =>
        rings.EnumerateArray().Select(ring => new LinearRing([.. Positions(ring)])).ToArray()
            is [var shell, .. var holes]
            ? new(shell, holes)
            : NetTopologySuite.Geometries.Polygon.Empty;

    private static IEnumerable<Coordinate> Positions(JsonElement nested) =>
        nested.GetArrayLength() > 0 && nested[0].ValueKind == JsonValueKind.Number
            ? [new Coordinate(nested[0].GetDouble(), nested[1].GetDouble())]
            : nested.EnumerateArray().SelectMany(Positions);
}
