using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Elgm.Models;

/// <summary>
/// Makes a mesh around some locations. It works on a fine grid from their lower left corner, where its tests are exact,
/// and where their order, their origin and their units have all been forgotten.
/// </summary>
internal sealed class Mesher(Locations locations, double maxEdge, double? cutoff, double? margin)
{
    private readonly Box _box = locations.Box;
    private readonly double _step = maxEdge / MeshLengths.Fine;

    public Mesh Build()
    {
        var lengths = MeshLengths.Of(_box, maxEdge, cutoff, margin);
        GridPoint[] points = [.. locations.All.Select(ToGrid).Distinct().OrderBy(point => (point.X, point.Y))];
        Coordinate[] coordinates = Array.ConvertAll(points, point => point.ToCoordinate());
        Geometry hull = new ConvexHull(coordinates, GeometryFactory.Default).GetConvexHull();

        // Refinement goes one coarse edge past the margin. Two more surround it with seeds, which keeps circles small.
        var seeded = Surroundings.Of(hull, lengths.Margin + 3 * lengths.Coarse);
        var triangulation = new Triangulation(reach: (long)seeded.Bounds.MaxExtent);
        foreach (GridPoint seed in MeshSeeds.Of(points, hull, lengths, seeded))
            triangulation.Insert(seed, nearby: triangulation.Triangles - 1);

        (int A, int B, int C)[] triangles = new MeshRefiner(triangulation, hull, lengths).Refine();
        return ToMesh(triangulation.Vertices, triangles);
    }

    private GridPoint ToGrid((double X, double Y) point) =>
        GridPoint.Nearest((point.X - _box.Left) / _step, (point.Y - _box.Bottom) / _step);

    private (double X, double Y) FromGrid(GridPoint point) =>
        (_box.Left + point.X * _step, _box.Bottom + point.Y * _step);

    /// <summary>Keeps the vertices that the triangles use, and numbers them from left to right.</summary>
    private Mesh ToMesh(IReadOnlyList<GridPoint> vertices, (int A, int B, int C)[] triangles)
    {
        IEnumerable<int> corners = triangles.SelectMany(triangle => new[] { triangle.A, triangle.B, triangle.C });
        int[] used = [.. corners.Distinct().OrderBy(vertex => (vertices[vertex].X, vertices[vertex].Y))];
        int[] number = new int[vertices.Count];
        for (int k = 0; k < used.Length; k++)
            number[used[k]] = k;
        return new Mesh(
            used.Select(vertex => FromGrid(vertices[vertex])),
            triangles.Select(triangle => (number[triangle.A], number[triangle.B], number[triangle.C])).Order()
        );
    }
}
