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
        Description = "A table of points, GeoJSON, a shapefile (.shp) or a GeoPackage.",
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

    public MeshCommand(Terminal terminal)
        : base("mesh", Summary)
    {
        Add(_file);
        this.AddOptions(_x, _y, _maxEdge, _cutoff, _margin);
        SetAction(parsed => Run(parsed, terminal));
    }

    private static (double, double)[] ReadTable(string path, string x, string y, Terminal terminal)
    {
        Table table = Readers.Tables.Read(path, [x, y]);
        IEnumerable<(double X, double Y)> rows = table[x].AsNumbers().ToArray().Zip(table[y].AsNumbers().ToArray());
        (double, double)[] points = [.. rows.Where(point => !double.IsNaN(point.X) && !double.IsNaN(point.Y))];
        if (points.Length < table.Rows)
            terminal.Warn([$"dropped {Wording.Count(table.Rows - points.Length, "row")} with a missing coordinate"]);
        return points;
    }

    /// <summary>The mesh covers a convex hull, so all that it needs of a shape is its corners.</summary>
    private static (double, double)[] ReadShapes(string path)
    {
        Gis.Feature[] features = Gis.Layer.Read(path).Features;
        (double, double)[] corners = [.. features.SelectMany(own => own.Shape.Coordinates).Select(at => (at.X, at.Y))];
        return corners.Length > 0 ? corners : throw new InputException($"{path} has no coordinates");
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        double maxEdge = Usage.Number(parsed, _maxEdge) ?? throw new InputException("a mesh needs --max-edge LENGTH");
        string path = parsed.GetRequiredValue(_file);
        (double X, double Y)[] points = Gis.Layer.IsAt(path)
            ? ReadShapes(path)
            : ReadTable(path, parsed.GetValue(_x) ?? "x", parsed.GetValue(_y) ?? "y", terminal);
        double[] x = Array.ConvertAll(points, point => point.X);
        double[] y = Array.ConvertAll(points, point => point.Y);
        terminal.Warn(new Models.Locations(x, y).Warnings());
        var mesh = Mesh.Around(x, y, maxEdge, Usage.Number(parsed, _cutoff), Usage.Number(parsed, _margin));
        terminal.Output.Write(mesh.ToJson());
        terminal.Errors.WriteLine(
            $"elgm: the mesh has {mesh.Vertices.Count} vertices and {mesh.Triangles.Count} triangles"
        );
    }
}
