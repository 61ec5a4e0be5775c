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

    public GraphCommand(TextWriter output, TextWriter errors)
        : base("graph", Summary)
    {
        var file = new Argument<string>("FILE") { Description = "Polygons, as GeoJSON or a shapefile (.shp)." };
        Option<string> id = Usage.Text("--id", "COLUMN", "The property that names each region. Required.");
        Option<string> snap = Usage.Text(
            "--snap",
            "LENGTH",
            "The widest gap that counts as touching; by default only rounding error."
        );
        Add(file);
        Add(id);
        Add(snap);
        SetAction(parsed =>
        {
            var graph = Regions
                .Read(
                    parsed.GetRequiredValue(file),
                    parsed.GetValue(id) ?? throw new InputException("a graph needs --id COLUMN")
                )
                .ToGraph(Usage.Number(parsed, snap));
            string[] islands =
            [
                .. graph.Regions.Except(
                    graph.Neighbours.SelectMany(pair => new[] { graph.Regions[pair.From], graph.Regions[pair.To] })
                ),
            ];
            output.Write(graph.ToCsv());
            errors.WriteLine(
                $"elgm: the graph has {Wording.Count(graph.Regions.Count, "region")} and {Wording.Count(graph.Neighbours.Count, "pair")} of neighbours"
            );
            if (islands.Length > 0)
                errors.WriteLine(
                    $"elgm: warning: these have no neighbour: {Wording.List(islands)}; if they should, try --snap"
                );
        });
    }
}
