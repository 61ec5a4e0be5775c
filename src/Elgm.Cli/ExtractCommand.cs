using System.CommandLine;
using Elgm.Data;
using Elgm.Gis;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary><c>elgm extract POLYGONS --id COLUMN --raster NAME=FILE...</c>.</summary>
internal sealed class ExtractCommand : Command
{
    private const string Summary = """
        Print the cells of an aggregated model, as the CSV that --cells reads.

        Example:
          elgm extract districts.shp --id code --raster population=people.tif --raster rain=rain.tif > cells.csv
        """;

    public ExtractCommand(Terminal terminal)
        : base("extract", Summary)
    {
        var file = new Argument<string>("POLYGONS")
        {
            Description = "GeoJSON or a shapefile (.shp), in the rasters' coordinates.",
        };
        Option<string> id = Usage.Text("--id", "COLUMN", "The property that names each area. Required.");
        var rasters = new Option<string[]>("--raster")
        {
            HelpName = "NAME=FILE",
            Description = "A column, from a GeoTIFF. Repeatable.",
            AllowMultipleArgumentsPerToken = true,
        };
        Add(file);
        Add(id);
        Add(rasters);
        SetAction(parsed =>
        {
            string by = parsed.GetValue(id) ?? throw new InputException("the cells need --id COLUMN");
            var cells = new Extraction(
                Regions.Read(parsed.GetRequiredValue(file), by),
                by,
                (parsed.GetValue(rasters) ?? []).Select(given =>
                    given.Split('=', 2) is [[_, ..] name, var path]
                        ? (name, Raster.Read(path))
                        : throw new InputException($"--raster takes NAME=FILE, and not '{given}'")
                )
            );
            (IReadOnlyList<string?> areas, Column[] numbers) = (
                cells.Table[by].AsText(),
                [.. cells.Table.ColumnNames.Skip(1).Select(name => cells.Table[name])]
            );
            terminal.Output.WriteLine(string.Join(',', cells.Table.ColumnNames.Select(CsvText.Text)));
            for (int row = 0; row < areas.Count; row++)
                terminal.Output.WriteLine(
                    $"{CsvText.Text(areas[row]!)},{string.Join(',', numbers.Select(column => CsvText.Number(column.Values.Span[row])))}"
                );
            terminal.Warn(cells.Warnings);
        });
    }
}
