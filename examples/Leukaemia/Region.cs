using System.Text.Json;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Examples;

/// <summary>The study region.</summary>
internal static class Region
{
    /// <summary>About so many grid points, inside the boundary if there is such a file, and otherwise among the homes.</summary>
    public static (double[] X, double[] Y) Grid(string? boundary, (double X, double Y)[] homes, int points)
    {
        Geometry region = File.Exists(boundary) ? ReadOutline(boundary) : HullOf(homes);
        Envelope box = region.EnvelopeInternal;
        double step = Math.Sqrt(region.Area / points);
        var locator = new IndexedPointInAreaLocator(region);
        List<Coordinate> grid = [];
        for (int i = 0; i <= box.Width / step; i++)
        {
            for (int j = 0; j <= box.Height / step; j++)
            {
                var point = new Coordinate(box.MinX + i * step, box.MinY + j * step);
                if (locator.Locate(point) == Location.Interior)
                    grid.Add(point);
            }
        }

        return ([.. grid.Select(point => point.X)], [.. grid.Select(point => point.Y)]);
    }

    private static Geometry HullOf((double X, double Y)[] homes) =>
        new MultiPoint([.. homes.Select(home => new Point(home.X, home.Y))]).ConvexHull();

    /// <summary>The outer rings of the first feature, a MultiPolygon.</summary>
    private static MultiPolygon ReadOutline(string path)
    {
        JsonElement feature = JsonElement.Parse(File.ReadAllText(path)).GetProperty("features")[0];
        JsonElement polygons = feature.GetProperty("geometry").GetProperty("coordinates");
        return new([.. polygons.EnumerateArray().Select(rings => new Polygon(Ring(rings[0])))]);
    }

    private static LinearRing Ring(JsonElement corners) =>
        new([.. corners.EnumerateArray().Select(xy => new Coordinate(xy[0].GetDouble(), xy[1].GetDouble()))]);
}
