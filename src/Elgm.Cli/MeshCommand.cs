using System.CommandLine;

namespace Elgm.Cli;

/// <summary><c>elgm mesh FILE --max-edge LENGTH</c>.</summary>
internal sealed class MeshCommand : Command
{
    private const string Summary = """
        Print a mesh over points or polygons, as the JSON that spde(x, y, mesh="...") reads.

        Example:
          elgm mesh sites.csv --max-edge 5 > mesh.json
        """;

    private readonly Argument<string> _file = new("FILE")
    {
        Description = "A CSV file of points, GeoJSON (.geojson or .json), or a shapefile (.shp).",
    };
    private readonly Option<string> _x = Usage.Text("--x", "COLUMN", "The first coordinate's column; x by default.");
    private readonly Option<string> _y = Usage.Text("--y", "COLUMN", "The second coordinate's column; y by default.");
    private readonly Option<string> _maxEdge = Usage.Text(
        "--max-edge",
        "LENGTH",
        "The longest edge over the data. Required."
    );
    private readonly Option<string> _cutoff = Usage.Text(
        "--cutoff",
        "LENGTH",
        "Points closer than this share a vertex; half the longest edge by default."
    );
    private readonly Option<string> _margin = Usage.Text(
        "--margin",
        "LENGTH",
        "The width of the coarser margin; a fifth of the data's extent by default."
    );

    public MeshCommand(TextWriter output, TextWriter errors)
        : base("mesh", Summary)
    {
        Add(_file);
        foreach (Option option in (Option[])[_x, _y, _maxEdge, _cutoff, _margin])
            Add(option);
        SetAction(parsed =>
        {
            double maxEdge = Usage.Number(parsed, _maxEdge)
                ?? throw new InputException("a mesh needs --max-edge LENGTH");
            string path = parsed.GetRequiredValue(_file);
            (double X, double Y)[] points =
                path.EndsWith("json", StringComparison.OrdinalIgnoreCase)
                || path.EndsWith(".shp", StringComparison.OrdinalIgnoreCase)
                    ? ReadShapes(path)
                    : ReadCsv(path, parsed.GetValue(_x) ?? "x", parsed.GetValue(_y) ?? "y", errors);
            var mesh = Mesh.Around(
                Array.ConvertAll(points, point => point.X),
                Array.ConvertAll(points, point => point.Y),
                maxEdge,
                Usage.Number(parsed, _cutoff),
                Usage.Number(parsed, _margin)
            );
            output.Write(mesh.ToJson());
            errors.WriteLine($"elgm: the mesh has {mesh.Vertices.Count} vertices and {mesh.Triangles.Count} triangles");
        });
    }

    private static (double, double)[] ReadCsv(string path, string x, string y, TextWriter errors)
    {
        var table = Readers.Tables.Read(path, [x, y]);
        (double X, double Y)[] points =
        [
            .. table[x]
                .AsNumbers()
                .ToArray()
                .Zip(table[y].AsNumbers().ToArray())
                .Where(point => !double.IsNaN(point.First) && !double.IsNaN(point.Second)),
        ];
        if (points.Length < table.Rows)
            errors.WriteLine(
                $"elgm: warning: dropped {Wording.Count(table.Rows - points.Length, "row")} with a missing coordinate"
            );
        return points;
    }

    /// <summary>The mesh covers a convex hull, so all that it needs of a shape is its corners.</summary>
    private static (double, double)[] ReadShapes(string path) =>
        Gis
            .Regions.ReadFeatures(path)
            .SelectMany(feature => feature.Shape.Coordinates)
            .Select(corner => (corner.X, corner.Y))
            .ToArray()
            is [_, ..] points
            ? points
            : throw new InputException($"{path} has no coordinates");
}
