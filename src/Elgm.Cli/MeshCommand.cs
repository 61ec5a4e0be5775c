using System.CommandLine;
using System.Text.Json;

namespace Elgm.Cli;

/// <summary><c>elgm mesh FILE --max-edge LENGTH</c>.</summary>
internal sealed class MeshCommand : Command
{
    private const string Summary = """
        Print a mesh over points or polygons, as the JSON that spde(x, y, mesh="...") reads.

        Example:
          elgm mesh sites.csv --max-edge 5 > mesh.json
        """;

    private readonly Argument<string> _file = new("FILE") { Description = "A CSV file of points, or a GeoJSON file (.geojson or .json)." };
    private readonly Option<string> _x = Usage.Text("--x", "COLUMN", "The first coordinate's column; x by default.");
    private readonly Option<string> _y = Usage.Text("--y", "COLUMN", "The second coordinate's column; y by default.");
    private readonly Option<string> _maxEdge = Usage.Text("--max-edge", "LENGTH", "The longest edge over the data. Required.");
    private readonly Option<string> _cutoff = Usage.Text("--cutoff", "LENGTH", "Points closer than this share a vertex; half the longest edge by default.");
    private readonly Option<string> _margin = Usage.Text("--margin", "LENGTH", "The width of the coarser margin; a fifth of the data's extent by default.");

    public MeshCommand(TextWriter output, TextWriter errors)
        : base("mesh", Summary)
    {
        Add(_file);
        foreach (Option option in (Option[])[_x, _y, _maxEdge, _cutoff, _margin])
            Add(option);
        SetAction(parsed =>
        {
            double maxEdge = Usage.Number(parsed, _maxEdge) ?? throw new InputException("a mesh needs --max-edge LENGTH");
            string path = parsed.GetRequiredValue(_file);
            (double X, double Y)[] points = path.EndsWith("json", StringComparison.OrdinalIgnoreCase)
                ? ReadGeoJson(path)
                : ReadCsv(path, parsed.GetValue(_x) ?? "x", parsed.GetValue(_y) ?? "y", errors);
            var mesh = Mesh.Around(
                Array.ConvertAll(points, point => point.X), Array.ConvertAll(points, point => point.Y), maxEdge, Usage.Number(parsed, _cutoff), Usage.Number(parsed, _margin));
            output.Write(mesh.ToJson());
            errors.WriteLine($"elgm: the mesh has {mesh.Vertices.Count} vertices and {mesh.Triangles.Count} triangles");
        });
    }

    private static (double, double)[] ReadCsv(string path, string x, string y, TextWriter errors)
    {
        var table = Table.Read(path, [x, y]);
        (double X, double Y)[] points = [.. table[x].AsNumbers().ToArray().Zip(table[y].AsNumbers().ToArray()).Where(point => !double.IsNaN(point.First) && !double.IsNaN(point.Second))];
        if (points.Length < table.Rows)
            errors.WriteLine($"elgm: warning: dropped {Wording.Count(table.Rows - points.Length, "row")} with a missing coordinate");
        return points;
    }

    /// <summary>The mesh covers a convex hull, so all that it needs of a shape is its corners.</summary>
    private static (double, double)[] ReadGeoJson(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            using var json = JsonDocument.Parse(file);
            return Positions(json.RootElement, false).ToArray() is [_, ..] points ? points : throw new InputException($"{path} has no GeoJSON coordinates");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            throw new InputException($"cannot read {path}: {failure.Message}", failure);
        }
    }

    private static IEnumerable<(double, double)> Positions(JsonElement element, bool inCoordinates) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject().Where(part => part.Name != "properties").SelectMany(part => Positions(part.Value, part.Name == "coordinates")),
        JsonValueKind.Array when inCoordinates && element.EnumerateArray().Take(2).Count(part => part.ValueKind == JsonValueKind.Number) == 2 =>
            [(element[0].GetDouble(), element[1].GetDouble())],
        JsonValueKind.Array => element.EnumerateArray().SelectMany(part => Positions(part, inCoordinates)),
        _ => [],
    };
}
