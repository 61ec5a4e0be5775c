using Elgm.Data;
using Elgm.Models;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Elgm.Reports;

/// <summary>A picture of fixed size, in which each pixel is a weighted sum of latent values, or else blank.</summary>
internal sealed class Map
{
    private const int PixelsAcross = 320;
    private const int BorderPixels = 6;

    // By column and row; null where the picture is blank.
    private readonly Part[]?[,] _pixels;

    private Map(Box box, double step)
    {
        Box = box;
        Step = step;
        _pixels = new Part[]?[1 + (int)(box.Width / step), 1 + (int)(box.Height / step)];
    }

    /// <summary>Its lower left corner is the first pixel's centre.</summary>
    public Box Box { get; }

    /// <summary>The side of a pixel.</summary>
    public double Step { get; }

    private int Columns => _pixels.GetLength(0);

    private int Rows => _pixels.GetLength(1);

    /// <summary>A field that is linear within triangles, over the part of its mesh that has data.</summary>
    public static Map OfMesh(Mesh mesh, Box data)
    {
        Map map = Blank(data);
        foreach ((int triangle, (int a, int b, int c)) in mesh.Triangles.Index())
        {
            Part[]? Corners((double X, double Y) at)
            {
                if (mesh.WeightsAt(triangle, at) is not { } weights)
                    return null;
                return [new(a, weights.A), new(b, weights.B), new(c, weights.C)];
            }

            map.Paint(mesh.BoxOf(triangle), Corners);
        }

        return map;
    }

    /// <summary>A disc at each point, which is smaller the more of them there are.</summary>
    public static Map OfPoints((double X, double Y)[] points)
    {
        Map map = Blank(Box.Around(points));
        double radius = map.Step * Math.Clamp(70 / Math.Sqrt(points.Length), 2, 5);
        foreach ((int k, (double x, double y)) in points.Index())
        {
            Box around = new Box(x, x, y, y).Grown(radius);
            map.Paint(around, at => double.Hypot(at.X - x, at.Y - y) <= radius ? [new(k, 1)] : null);
        }

        return map;
    }

    /// <summary>The regions that some levels name.</summary>
    public static Map OfRegions(Gis.Regions regions, IReadOnlyList<string> levels)
    {
        int[] places = Labels.Match(regions.Names, levels);
        Map map = Blank(BoxOf(new GeometryCollection(regions.Shapes)));
        foreach ((int place, Geometry shape) in places.Zip(regions.Shapes).Where(region => region.First >= 0))
        {
            var locator = new IndexedPointInAreaLocator(shape);
            bool IsOutside((double X, double Y) at) => locator.Locate(new Coordinate(at.X, at.Y)) == Location.Exterior;
            map.Paint(BoxOf(shape), at => IsOutside(at) ? null : [new(place, 1)]);
        }

        return map;
    }

    /// <summary>Each pixel's value, by its column and row; NaN where it is blank.</summary>
    public double[,] Render(double[] values)
    {
        double[,] picture = new double[Columns, Rows];
        for (int i = 0; i < Columns; i++)
        {
            for (int j = 0; j < Rows; j++)
                picture[i, j] = _pixels[i, j]?.Sum(part => part.Weight * values[part.Place]) ?? double.NaN;
        }

        return picture;
    }

    private static Map Blank(Box box)
    {
        double step = Math.Max(box.Width, box.Height) / PixelsAcross;
        return new Map(box.Grown(BorderPixels * step), step);
    }

    private static Box BoxOf(Geometry shape)
    {
        Envelope envelope = shape.EnvelopeInternal;
        return new Box(envelope.MinX, envelope.MaxX, envelope.MinY, envelope.MaxY);
    }

    /// <summary>Offers each blank pixel within a box its parts.</summary>
    private void Paint(Box within, Func<(double X, double Y), Part[]?> partsAt)
    {
        int Column(double x) => (int)Math.Clamp((x - Box.Left) / Step, 0, Columns - 1);
        int Row(double y) => (int)Math.Clamp((y - Box.Bottom) / Step, 0, Rows - 1);
        for (int i = Column(within.Left); i <= Column(within.Right); i++)
        {
            for (int j = Row(within.Bottom); j <= Row(within.Top); j++)
                _pixels[i, j] ??= partsAt((Box.Left + i * Step, Box.Bottom + j * Step));
        }
    }

    /// <summary>A latent value's place among those that are drawn, and its weight in a pixel.</summary>
    private readonly record struct Part(int Place, double Weight);
}
