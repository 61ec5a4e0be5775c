using Elgm.Data;
using Elgm.Models;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Elgm.Reports;

/// <summary>A map as a picture of fixed size, in which each pixel is a weighted sum of latent values, or else blank.</summary>
internal sealed class Map
{
    private const int Pixels = 320;

    private readonly Box _box;
    private readonly double _step;
    private readonly (int Value, double Weight)[]?[,] _pixels;

    private Map(Box box)
    {
        _step = Math.Max(box.Right - box.Left, box.Top - box.Bottom) / Pixels;
        _box = new(box.Left - 6 * _step, box.Right + 6 * _step, box.Bottom - 6 * _step, box.Top + 6 * _step);
        _pixels = new (int, double)[]?[
            1 + (int)((_box.Right - _box.Left) / _step),
            1 + (int)((_box.Top - _box.Bottom) / _step)
        ];
    }

    /// <summary>A field that is linear within triangles, over the part of its mesh that has data.</summary>
    public static Map OfMesh(Mesh mesh, Box data)
    {
        var map = new Map(data);
        foreach ((int a, int b, int c) in mesh.Triangles)
        {
            ((double, double) p, (double, double) q, (double, double) r) = (
                mesh.Vertices[a],
                mesh.Vertices[b],
                mesh.Vertices[c]
            );
            double area = Mesh.Area(p, q, r);
            map.Paint(Box.Around([p, q, r]), at =>
                (Mesh.Area(at, q, r) / area, Mesh.Area(p, at, r) / area, Mesh.Area(p, q, at) / area)
                    is (> -1e-9 and var u, > -1e-9 and var v, > -1e-9 and var w)
                    ? [(a, u), (b, v), (c, w)]
                    : null
            );
        }

        return map;
    }

    public static Map OfPoints((double X, double Y)[] points)
    {
        var map = new Map(Box.Around(points));
        double radius = map._step * Math.Clamp(70 / Math.Sqrt(points.Length), 2, 5);
        foreach ((int k, (double x, double y)) in points.Index())
            map.Paint(new(x - radius, x + radius, y - radius, y + radius), at =>
                double.Hypot(at.X - x, at.Y - y) <= radius ? [(k, 1)] : null
            );
        return map;
    }

    /// <summary>Null unless most of the levels name a region.</summary>
    public static Map? OfRegions(Gis.Regions regions, IReadOnlyList<string> levels)
    {
        int[] places = LevelCodes.Recode([.. Enumerable.Range(0, regions.Names.Count)], regions.Names, levels);
        if (2 * places.Count(place => place >= 0) <= levels.Count)
            return null;
        static Box Around(Envelope box) => new(box.MinX, box.MaxX, box.MinY, box.MaxY);
        var map = new Map(Around(new GeometryCollection(regions.Shapes).EnvelopeInternal));
        foreach ((int place, Geometry shape) in places.Zip(regions.Shapes).Where(region => region.First >= 0))
        {
            var locator = new IndexedPointInAreaLocator(shape);
            map.Paint(Around(shape.EnvelopeInternal), at =>
                locator.Locate(new Coordinate(at.X, at.Y)) == Location.Exterior ? null : [(place, 1)]
            );
        }

        return map;
    }

    /// <summary>Colours that are signed run through white at zero.</summary>
    public string Draw(double[] values, bool isSigned, double width)
    {
        double[,] grid = new double[_pixels.GetLength(0), _pixels.GetLength(1)];
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int k = 0; k < grid.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, grid.GetLength(1));
            grid[i, j] = _pixels[i, j]?.Sum(part => part.Weight * values[part.Value]) ?? double.NaN;
            (low, high) = (double.MinNumber(low, grid[i, j]), double.MaxNumber(high, grid[i, j]));
        }

        (low, high) = isSigned ? (Math.Min(low, -high), Math.Max(high, -low)) : (low, high);
        var plot = new PlotModel { PlotType = PlotType.Cartesian };
        plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Palette = isSigned
                    ? OxyPalette.Interpolate(
                        63,
                        OxyColor.Parse("#08519C"),
                        OxyColor.Parse("#6BAED6"),
                        OxyColor.Parse("#F2F2F2"),
                        OxyColor.Parse("#FC8D59"),
                        OxyColor.Parse("#B30000")
                    )
                    : OxyPalettes.Viridis(64),
                Minimum = low,
                Maximum = high > low ? high : low + 1,
                MinorTickSize = 0,
                InvalidNumberColor = OxyColors.White,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                MinorTickSize = 0,
                IntervalLength = 90,
            }
        );
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Left, MinorTickSize = 0 });
        plot.Series.Add(
            new HeatMapSeries
            {
                X0 = _box.Left,
                X1 = _box.Left + _step * (grid.GetLength(0) - 1),
                Y0 = _box.Bottom,
                Y1 = _box.Bottom + _step * (grid.GetLength(1) - 1),
                Data = grid,
                Interpolate = false,
            }
        );
        return Charts.Export(
            plot,
            width,
            Math.Round(Math.Clamp(50 + (width - 130) * grid.GetLength(1) / grid.GetLength(0), 220, 1.2 * width))
        );
    }

    private void Paint(Box within, Func<(double X, double Y), (int, double)[]?> parts)
    {
        int Pixel(double offset, int axis) => (int)Math.Clamp(offset / _step, 0, _pixels.GetLength(axis) - 1);
        for (int i = Pixel(within.Left - _box.Left, 0); i <= Pixel(within.Right - _box.Left, 0); i++)
        {
            for (int j = Pixel(within.Bottom - _box.Bottom, 1); j <= Pixel(within.Top - _box.Bottom, 1); j++)
                _pixels[i, j] ??= parts((_box.Left + i * _step, _box.Bottom + j * _step));
        }
    }
}
