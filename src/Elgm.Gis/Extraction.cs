using System.Globalization;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>The cells of an aggregated model: those of some rasters whose centres lie in a region.</summary>
public sealed class Extraction
{
    /// <summary>Finds the cells. One that lies in two regions, or on their border, goes to the first.</summary>
    /// <param name="regions">The polygons, in the rasters' coordinates.</param>
    /// <param name="by">The name of the column of regions.</param>
    /// <param name="rasters">Each with the name of its column.</param>
    /// <exception cref="InputException">The rasters do not line up, a name is repeated, or no cell lies in any region.</exception>
    public Extraction(Regions regions, string by, params IEnumerable<(string Name, Raster Raster)> rasters)
    {
        ArgumentNullException.ThrowIfNull(regions);
        (string Name, Raster Raster)[] all = [.. rasters];
        Raster first = all.Length > 0 ? all[0].Raster : throw new InputException("the cells need at least one raster");
        if (Array.Find(all, other => !other.Raster.Grid.LinesUpWith(first.Grid)).Raster is { } odd)
            throw new InputException(
                $"the rasters do not line up: {first.Path} has {first.Grid}, but {odd.Path} has {odd.Grid}; resample one onto the other"
            );
        if (
            all.Select(own => own.Name)
                .Concat([by, "x", "y"])
                .CountBy(name => name, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(entry => entry.Value > 1)
                .Key is
            { } repeated
        )
            throw new InputException($"two columns of the cells would be called '{repeated}'");

        (List<(int Region, int Cell)> cells, int overlaps) = Assign(regions, first.Grid);
        if (cells.Count == 0)
            throw new InputException(
                $"no cell lies in any region: the regions span {new GeometryCollection(regions.Shapes).EnvelopeInternal.ToString()[3..]}, and {first.Path} has {first.Grid}; are they in the same coordinates?"
            );

        // A 32-bit float stands for its shortest decimal.
        Column Of(string name, Func<int, double> value) =>
            Column.Numeric(name, cells.Select(own => value(own.Cell)).ToArray());
        Column[] values =
        [
            .. all.Select(own =>
                Of(own.Name, cell =>
                    own.Raster.IsSingle
                        ? double.Parse(
                            ((float)own.Raster[cell]).ToString(CultureInfo.InvariantCulture),
                            CultureInfo.InvariantCulture
                        )
                        : own.Raster[cell]
                )
            ),
        ];
        Table = Table.FromColumns([
            Column.Factor(by, cells.Select(own => own.Region).ToArray(), regions.Names),
            Of("x", cell => first.Grid.Centre(cell).X),
            Of("y", cell => first.Grid.Centre(cell).Y),
            .. values,
        ]);
        string[] empty =
        [
            .. Enumerable
                .Range(0, regions.Names.Count)
                .Except(cells.Select(own => own.Region))
                .Select(region => regions.Names[region]),
        ];
        Warnings =
        [
            .. empty.Length > 0
                ? [$"these regions hold no cell's centre: {Wording.List(empty)}; use finer rasters"]
                : (string[])[],
            .. overlaps > 0
                ? [$"regions overlap at {Wording.Count(overlaps, "cell")}, each of which went to the first"]
                : (string[])[],
            .. values
                .Select(column => (column.Name, Count: column.Values.Span.Count(double.NaN)))
                .Where(gap => gap.Count > 0)
                .Select(gap =>
                    $"'{gap.Name}' has no data in {Wording.Count(gap.Count, "cell")}, which a fit will drop"
                ),
        ];
    }

    /// <summary>A row per cell: its region, its centre <c>x</c> and <c>y</c>, and each raster's value.</summary>
    public Table Table { get; }

    /// <summary>What the user should know about the cells.</summary>
    public IReadOnlyList<string> Warnings { get; }

    private static (List<(int Region, int Cell)> Cells, int Overlaps) Assign(Regions regions, Grid grid)
    {
        (List<(int, int)> cells, var taken, int overlaps) = (
            [],
            new System.Collections.BitArray(grid.Columns * grid.Rows),
            0
        );
        foreach ((int region, Geometry shape) in regions.Shapes.Index())
        {
            var locator = new IndexedPointInAreaLocator(
                GeometryFactory.Default.BuildGeometry(
                    NetTopologySuite.Geometries.Utilities.PolygonExtracter.GetPolygons(shape)
                )
            );
            foreach (int cell in grid.Within(shape.EnvelopeInternal))
            {
                Location place = locator.Locate(new Coordinate(grid.Centre(cell).X, grid.Centre(cell).Y));
                overlaps += taken[cell] && place == Location.Interior ? 1 : 0;
                if (taken[cell] || place == Location.Exterior)
                    continue;
                taken[cell] = true;
                cells.Add((region, cell));
            }
        }

        return (cells, overlaps);
    }
}
