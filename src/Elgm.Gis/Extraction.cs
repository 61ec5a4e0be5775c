using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>The cells of an aggregated model: those of some rasters whose centres lie in a region.</summary>
public sealed class Extraction
{
    /// <summary>Finds the cells. One that lies in two regions, or on their border, goes to the first.</summary>
    /// <param name="regions">
    /// The polygons. If their coordinate system is not the rasters', PROJ transforms them.
    /// </param>
    /// <param name="by">The name of the column of regions.</param>
    /// <param name="rasters">Each with the name of its column.</param>
    /// <exception cref="InputException">
    /// The rasters do not line up, a name is repeated, or no cell lies in any region.
    /// </exception>
    public Extraction(Regions regions, string by, params IEnumerable<(string Name, Raster Raster)> rasters)
    {
        ArgumentNullException.ThrowIfNull(regions);
        (string Name, Raster Raster)[] named = [.. rasters];
        Raster[] all = Array.ConvertAll(named, own => own.Raster);
        RequireOneGrid(all);
        RequireDistinct([.. named.Select(own => own.Name), by, "x", "y"]);

        Raster placed = Array.Find(all, raster => raster.Grid.System?.Definition is not null) ?? all[0];
        var alignment = Alignment.Of(regions, placed);
        var assignment = new CellAssignment(alignment.Shapes, placed.Grid);
        if (assignment.Cells.Count == 0)
            throw NoCell(alignment, placed);

        Column Of(string name, Func<int, double> value) =>
            Column.Numeric(name, assignment.Cells.Select(value).ToArray());
        Column[] values = [.. named.Select(own => Of(own.Name, cell => own.Raster[cell]))];
        Table = Table.FromColumns([
            Column.Factor(by, assignment.Regions.ToArray(), regions.Names),
            Of("x", cell => all[0].Grid.Centre(cell).X),
            Of("y", cell => all[0].Grid.Centre(cell).Y),
            .. values,
        ]);
        Warnings = [.. alignment.Warnings, .. RegionWarnings(regions, assignment), .. RasterWarnings(all, values)];
    }

    /// <summary>A row per cell: its region, its centre <c>x</c> and <c>y</c>, and each raster's value.</summary>
    public Table Table { get; }

    /// <summary>What the user should know about the cells.</summary>
    public IReadOnlyList<string> Warnings { get; }

    private static void RequireOneGrid(Raster[] rasters)
    {
        if (rasters is not [var first, ..])
            throw new InputException("the cells need at least one raster");
        if (Array.Find(rasters, other => !other.Grid.LinesUpWith(first.Grid)) is { } odd)
        {
            throw new InputException(
                $"the rasters do not line up: {first.Path} has {first.Grid}, but {odd.Path} has {odd.Grid}; "
                    + "resample one onto the other"
            );
        }
    }

    private static void RequireDistinct(string[] names)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        if (Array.Find(names, name => !seen.Add(name)) is { } repeated)
            throw new InputException($"two columns of the cells would be called '{repeated}'");
    }

    private static InputException NoCell(Alignment alignment, Raster raster)
    {
        Envelope span = new GeometryCollection(alignment.Shapes).EnvelopeInternal;
        var box = new Models.Box(span.MinX, span.MaxX, span.MinY, span.MaxY);
        string cause = alignment.Warnings.FirstOrDefault("are they in the same coordinates?");
        return new($"no cell lies in any region: the regions have {box}, and {raster.Path} has {raster.Grid}; {cause}");
    }

    private static IEnumerable<string> RegionWarnings(Regions regions, CellAssignment assignment)
    {
        HashSet<int> filled = [.. assignment.Regions];
        string[] empty = [.. regions.Names.Where((_, region) => !filled.Contains(region))];
        if (empty.Length > 0)
            yield return $"these regions hold no cell's centre: {Wording.List(empty)}; use finer rasters";
        if (assignment.Overlaps > 0)
            yield return $"regions overlap at {Wording.Count(assignment.Overlaps, "cell")}, "
                + "each of which went to the first";
    }

    private static IEnumerable<string> RasterWarnings(Raster[] rasters, Column[] columns)
    {
        foreach ((Raster raster, Column column) in rasters.Zip(columns))
        {
            if (raster.Bands > 1)
                yield return $"'{column.Name}' is the first of the {raster.Bands} bands of {raster.Path}";
            int gaps = column.Values.Span.Count(double.NaN);
            if (gaps > 0)
                yield return $"'{column.Name}' has no data in {Wording.Count(gaps, "cell")}, which a fit will drop";
        }
    }
}
