using System.Text.Json;
using MathNet.Numerics.Distributions;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Examples;

/// <summary>The study region, and patients to stand in for the real ones.</summary>
internal static class Region
{
    /// <summary>About so many grid points, inside the boundary if there is such a file, and otherwise among the homes.</summary>
    public static (double[] X, double[] Y) Grid(string? boundary, (double X, double Y)[] homes, int points)
    {
        Geometry region = File.Exists(boundary)
            ? ReadOutline(boundary)
            : GeometryFactory
                .Default.CreateMultiPointFromCoords([.. homes.Select(home => new Coordinate(home.X, home.Y))])
                .ConvexHull();
        (Envelope box, double step, var inside) = (
            region.EnvelopeInternal,
            Math.Sqrt(region.Area / points),
            new IndexedPointInAreaLocator(region)
        );
        Coordinate[] grid =
        [
            .. Enumerable
                .Range(0, (int)(box.Width / step) + 1)
                .SelectMany(i =>
                    Enumerable
                        .Range(0, (int)(box.Height / step) + 1)
                        .Select(j => new Coordinate(box.MinX + i * step, box.MinY + j * step))
                )
                .Where(point => inside.Locate(point) == Location.Interior),
        ];
        return ([.. grid.Select(point => point.X)], [.. grid.Select(point => point.Y)]);
    }

    public static Table SimulatePatients(int count)
    {
        var random = new Random(1);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];
        double[] x = Each(_ => 70 * random.NextDouble()),
            y = Each(_ => 90 * random.NextDouble()),
            age = Each(_ => random.Next(20, 90));
        double[] sex = Each(_ => random.Next(2)),
            wbc = Each(_ => Exponential.Sample(random, 0.03)),
            tpi = Each(_ => Normal.Sample(random, 0, 3));
        double[] death = Each(i =>
            Math.Ceiling(
                Exponential.Sample(
                    random,
                    Math.Exp(
                        -8
                            + 0.03 * age[i]
                            + 0.05 * sex[i]
                            + 0.003 * wbc[i]
                            + 0.03 * tpi[i]
                            + 0.6 * Math.Sin(x[i] / 12) * Math.Cos(y[i] / 15)
                    )
                )
            )
        );
        return Table.FromColumns(
            Column.Numeric("time", Each(i => Math.Min(death[i], 1500))),
            Column.Numeric("event", Each(i => death[i] <= 1500 ? 1 : 0)),
            Column.Numeric("age", age),
            Column.Numeric("sex", sex),
            Column.Numeric("wbc", wbc),
            Column.Numeric("tpi", tpi),
            Column.Numeric("x", x),
            Column.Numeric("y", y)
        );
    }

    /// <summary>The outer rings of the first feature, a MultiPolygon.</summary>
    private static MultiPolygon ReadOutline(string path) =>
        new([
            .. JsonElement
                .Parse(File.ReadAllText(path))
                .GetProperty("features")[0]
                .GetProperty("geometry")
                .GetProperty("coordinates")
                .EnumerateArray()
                .Select(rings =>
                    GeometryFactory.Default.CreatePolygon([
                        .. rings[0]
                            .EnumerateArray()
                            .Select(corner => new Coordinate(corner[0].GetDouble(), corner[1].GetDouble())),
                    ])
                ),
        ]);
}
