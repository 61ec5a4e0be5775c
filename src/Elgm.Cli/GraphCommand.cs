using System.CommandLine;
using Elgm.Gis;

namespace Elgm.Cli;

/// <summary><c>elgm graph FILE --id COLUMN</c>.</summary>
internal sealed class GraphCommand : Command
{
    private const string Summary = """
        Print the pairs of regions that touch, as the CSV that besag() and bym2() read.

        Example:
          elgm graph counties.shp --id name > graph.csv
        """;

    private readonly Argument<string> _file = new("FILE")
    {
        Description = "Polygons, as GeoJSON, a shapefile (.shp) or a GeoPackage (FILE.gpkg or FILE.gpkg:LAYER).",
    };
    private readonly Option<string> _id = Usage.Text(
        "--id",
        "COLUMN",
        "The property that names each region. Required."
    );
    private readonly Option<string> _snap = Usage.Text(
        "--snap",
        "LENGTH",
        "The widest gap that counts as touching; by default only rounding error."
    );

    public GraphCommand(Terminal terminal)
        : base("graph", Summary)
    {
        Add(_file);
        this.AddOptions(_id, _snap);
        SetAction(parsed => Run(parsed, terminal));
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        string id = parsed.GetValue(_id) ?? throw new InputException("a graph needs --id COLUMN");
        var regions = Regions.Read(parsed.GetRequiredValue(_file), id);
        Graph graph = regions.ToGraph(Usage.Number(parsed, _snap));
        terminal.Output.Write(graph.ToCsv());
        terminal.Errors.WriteLine(
            $"elgm: the graph has {Wording.Count(graph.Regions.Count, "region")} "
                + $"and {Wording.Count(graph.Neighbours.Count, "pair")} of neighbours"
        );
        string[] islands = graph.Islands();
        if (islands.Length > 0)
            terminal.Warn([$"these have no neighbour: {Wording.List(islands)}; if they should, try --snap"]);
    }
}
