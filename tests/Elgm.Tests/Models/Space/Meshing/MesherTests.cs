using Elgm.Models;
using MathNet.Numerics.Distributions;
using Point = (double X, double Y);

namespace Elgm.Tests;

public sealed class MesherTests
{
    private const int Seeds = 12;

    public static TheoryData<string> Patterns =>
        ["scattered", "clustered", "gridded", "collinear", "circular", "repeated"];

    [Theory, MemberData(nameof(Patterns))]
    public void A_mesh_is_well_shaped_covers_its_points_and_has_no_hole(string pattern)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            Point[] points = Simulate(pattern, random);
            double maxEdge = random.GetItems([0.1, 0.125, 0.3, 0.7, 5], 1)[0];
            double? cutoff = random.GetItems<double?>([null, null, 0, maxEdge / 10, maxEdge], 1)[0];
            double? margin = random.GetItems<double?>([null, null, 0, 1, 3000], 1)[0];
            Mesh mesh = Around(points, maxEdge, cutoff, margin);

            Assert.All(mesh.Triangles, triangle => Assert.InRange(SmallestAngle(mesh, triangle), 24, 60.001));
            AssertIsOneDisc(mesh);
            AssertCovers(mesh, points, longestEdge: maxEdge * (1 + 1e-9));
            double reach = 0.95 * (margin ?? 2 * maxEdge);
            Point[] rim = [.. points.Select((p, k) => (p.X + reach * Math.Cos(k), p.Y + reach * Math.Sin(k)))];
            AssertCovers(mesh, rim, longestEdge: double.PositiveInfinity);
        }
    }

    [Theory, MemberData(nameof(Patterns))]
    public void A_mesh_does_not_depend_on_the_order_origin_or_units_of_its_points(string pattern)
    {
        var random = new Random(1);
        Point[] points = Simulate(pattern, random);
        Point[] moved = [.. points.Concat(points[..1]).Select(p => (5e5 + 1000 * p.X, 1000 * p.Y - 3e4))];
        random.Shuffle(moved);
        Mesh mesh = Around(points, maxEdge: 0.2);
        Mesh other = Around(moved, maxEdge: 200);

        Assert.Equal(mesh.Triangles, other.Triangles);
        Assert.All(mesh.Vertices.Zip(other.Vertices), pair => Near(5e5 + 1000 * pair.First.X, pair.Second.X, 1e-3));
    }

    [Fact]
    public void The_test_of_a_circle_is_exact_at_any_size()
    {
        foreach (long unit in (long[])[1, 1 << 26, 1L << 50])
        {
            GridPoint[] circle = [new(5 * unit, 0), new(3 * unit, 4 * unit), new(-4 * unit, 3 * unit)];
            bool IsInside(long y) => new GridPoint(0, y).IsInCircle(circle[0], circle[1], circle[2]);
            Assert.Equal([true, false, false], [IsInside(1 - 5 * unit), IsInside(-5 * unit), IsInside(-1 - 5 * unit)]);
        }
    }

    [Theory]
    [InlineData(0, 1e-5, null, "use a longer edge")]
    [InlineData(0, 1, 1e9, "over a million times")]
    [InlineData(0, 1, -1.0, "not negative")]
    [InlineData(0, double.NaN, null, "positive max_edge")]
    [InlineData(1e14, 1, null, "centre the coordinates")]
    public void Settings_that_make_no_mesh_are_refused(double origin, double maxEdge, double? margin, string mention) =>
        Refused(() => Around([(origin, 0), (origin + 1, 1)], maxEdge, margin: margin), mention);

    /// <summary>From one point to 150, in about the unit square.</summary>
    private static Point[] Simulate(string pattern, Random random)
    {
        int count = random.GetItems([1, 2, 3, 20, 64, 150], 1)[0];
        double angle = random.GetItems([0, Math.PI / 4, Math.PI / 2, random.NextDouble()], 1)[0];
        Point Anywhere() => (random.NextDouble(), random.NextDouble());
        Point[] centres = [Anywhere(), Anywhere(), Anywhere()];
        Point Beside(Point centre, double sd) =>
            (Normal.Sample(random, centre.X, sd), Normal.Sample(random, centre.Y, sd));
        Point At(int k) =>
            pattern switch
            {
                "scattered" => Anywhere(),
                "clustered" => Beside(centres[k % 3], Math.Pow(10, -1 - 4 * random.NextDouble())),
                "gridded" => (k % 11 * 0.1, k / 11 * 0.1),
                "collinear" => (k * Math.Cos(angle) / count, k * Math.Sin(angle) / count),
                "circular" => (Math.Cos(k * Math.Tau / count) / 2, Math.Sin(k * Math.Tau / count) / 2),
                "repeated" => Beside(centres[k % 3], k % 2 * 1e-13),
                _ => throw new ArgumentOutOfRangeException(nameof(pattern)),
            };
        return [.. Enumerable.Range(0, count).Select(At)];
    }

    private static Mesh Around(Point[] points, double maxEdge, double? cutoff = null, double? margin = null) =>
        Mesh.Around(Array.ConvertAll(points, p => p.X), Array.ConvertAll(points, p => p.Y), maxEdge, cutoff, margin);

    private static (int From, int To)[] Edges((int A, int B, int C) t) => [(t.A, t.B), (t.B, t.C), (t.C, t.A)];

    private static double[] SortedLengths(Mesh mesh, (int, int, int) triangle)
    {
        static double Distance(Point a, Point b) => double.Hypot(a.X - b.X, a.Y - b.Y);
        return [.. Edges(triangle).Select(edge => Distance(mesh.Vertices[edge.From], mesh.Vertices[edge.To])).Order()];
    }

    /// <summary>In degrees, by the law of cosines.</summary>
    private static double SmallestAngle(Mesh mesh, (int, int, int) triangle)
    {
        double[] sides = SortedLengths(mesh, triangle);
        double cosine = (sides[1] * sides[1] + sides[2] * sides[2] - sides[0] * sides[0]) / (2 * sides[1] * sides[2]);
        return double.RadiansToDegrees(Math.Acos(cosine));
    }

    /// <summary>Its triangles all run anticlockwise, and its boundary is one loop that meets each vertex once.</summary>
    private static void AssertIsOneDisc(Mesh mesh)
    {
        Assert.True(Enumerable.Range(0, mesh.Triangles.Count).All(triangle => mesh.Area(triangle) > 0));
        HashSet<(int From, int To)> edges = [.. mesh.Triangles.SelectMany(Edges)];
        Assert.Equal(3 * mesh.Triangles.Count, edges.Count);
        (int From, int To)[] boundary = [.. edges.Where(edge => !edges.Contains((edge.To, edge.From)))];
        Assert.Distinct(boundary.Select(edge => edge.From));

        // Euler's formula, V − E + T = 1.
        Assert.Equal(1, mesh.Vertices.Count - (edges.Count + boundary.Length) / 2 + mesh.Triangles.Count);
    }

    private static void AssertCovers(Mesh mesh, Point[] points, double longestEdge)
    {
        var locations = new Locations(Array.ConvertAll(points, p => p.X), Array.ConvertAll(points, p => p.Y));
        Slot[] corners = new MeshProjection(mesh).Of(locations);
        for (int row = 0; row < points.Length; row++)
        {
            (int, int, int) triangle = (corners[0].ColumnAt(row), corners[1].ColumnAt(row), corners[2].ColumnAt(row));
            Assert.InRange(SortedLengths(mesh, triangle)[2], 0, longestEdge);
            double y = corners.Sum(corner => corner.Values.Span[row] * mesh.Vertices[corner.ColumnAt(row)].Y);
            Near(points[row].Y, y, 1e-7);
        }
    }
}
