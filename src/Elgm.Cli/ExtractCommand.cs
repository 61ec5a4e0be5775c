using System.CommandLine;
using Elgm.Data;
using Elgm.Gis;

namespace Elgm.Cli;

/// <summary><c>elgm extract POLYGONS --id COLUMN --raster NAME=FILE...</c>.</summary>
internal sealed class ExtractCommand : Command
{
    private const string Summary = """
        Print the cells of an aggregated model, as the CSV that --cells reads.

        Example:
          elgm extract districts.shp --id code --raster population=people.tif --raster rain=rain.tif > cells.csv
        """;

    private readonly Argument<string> _file = new("POLYGONS")
    {
        Description = "GeoJSON, a shapefile (.shp) or a GeoPackage (FILE.gpkg or FILE.gpkg:LAYER).",
    };
    private readonly Option<string> _id = Usage.Text("--id", "COLUMN", "The property that names each area. Required.");
    private readonly Option<string[]> _rasters = new("--raster")
    {
        HelpName = "NAME=FILE",
        Description = "A column, from a GeoTIFF. Repeatable.",
        AllowMultipleArgumentsPerToken = true,
    };

    public ExtractCommand(Terminal terminal)
        : base("extract", Summary)
    {
        Add(_file);
        this.AddOptions(_id, _rasters);
        SetAction(parsed => Run(parsed, terminal));
    }

    private static (string Name, Raster Raster) ReadRaster(string given)
    {
        if (given.Split('=', 2) is not [[_, ..] name, var path])
            throw new InputException($"--raster takes NAME=FILE, and not '{given}'");
        return (name, Raster.Read(path));
    }

    /// <summary>The first column holds the areas, and the others numbers.</summary>
    private static void WriteCsv(Table cells, TextWriter output)
    {
        IReadOnlyList<string?> areas = cells[cells.ColumnNames[0]].AsText();
        ReadOnlyMemory<double>[] numbers = [.. cells.ColumnNames.Skip(1).Select(name => cells[name].Values)];
        output.WriteLine(string.Join(',', cells.ColumnNames.Select(CsvText.Text)));
        for (int row = 0; row < areas.Count; row++)
        {
            IEnumerable<string> values = numbers.Select(column => CsvText.Number(column.Span[row]));
            output.WriteLine(string.Join(',', values.Prepend(CsvText.Text(areas[row]!))));
        }
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        string id = parsed.GetValue(_id) ?? throw new InputException("the cells need --id COLUMN");
        var regions = Regions.Read(parsed.GetRequiredValue(_file), id);
        var cells = new Extraction(regions, id, (parsed.GetValue(_rasters) ?? []).Select(ReadRaster));
        WriteCsv(cells.Table, terminal.Output);
        terminal.Warn(cells.Warnings);
    }
}
