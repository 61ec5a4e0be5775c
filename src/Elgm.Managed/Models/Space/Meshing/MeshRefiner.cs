using NetTopologySuite.Geometries;

namespace Elgm.Models;

/// <summary>
/// Delaunay refinement after Chew and Ruppert: a triangle that is too long or too thin gets a vertex at its
/// circumcentre. The seeds reach beyond the mesh, which is cut out at the end, so no boundary needs special care.
/// </summary>
internal sealed class MeshRefiner(Triangulation triangulation, Geometry hull, MeshLengths lengths)
{
    // A circumradius of at most this many shortest edges means angles of 24.6° or more. Above 1, refinement ends.
    private const double Slenderness = 1.2;

    private readonly Surroundings _data = Surroundings.Of(hull, MeshLengths.Fine);
    private readonly Surroundings _margin = Surroundings.Of(hull, lengths.Margin);
    private readonly Surroundings _fringe = Surroundings.Of(hull, lengths.Margin + lengths.Coarse);

    private readonly List<Zone> _zones = [];
    private readonly PriorityQueue<BadTriangle, double> _largestFirst = new();

    /// <summary>A vertex's zone is where it lies, and a triangle's is the innermost of its corners'.</summary>
    private enum Zone
    {
        Data,
        Margin,

        /// <summary>Refined too, because the mesh takes any triangle of it that would otherwise be a hole.</summary>
        Fringe,
        Beyond,
    }

    /// <summary>Refines the triangulation, and returns the triangles of the mesh.</summary>
    public (int A, int B, int C)[] Refine()
    {
        _zones.AddRange(triangulation.Vertices.Select(ZoneAt));
        for (int triangle = 0; triangle < triangulation.Triangles; triangle++)
            QueueIfBad(triangle);

        while (_largestFirst.TryDequeue(out BadTriangle bad, out _))
        {
            bool isGone = triangulation.CornersOf(bad.Triangle) != bad.Corners;
            if (!isGone)
                AddVertex(bad.Centre, bad.Triangle);
        }

        bool[] isOutside = triangulation.Outside(bars: triangle => ZoneOf(triangle) <= Zone.Margin);
        return [.. Enumerable.Range(0, isOutside.Length).Where(t => !isOutside[t]).Select(triangulation.CornersOf)];
    }

    private void AddVertex(GridPoint point, int nearby)
    {
        // The estimate that the settings passed knows nothing of how closely the points cluster.
        if (triangulation.Vertices.Count > 2 * MeshLengths.MostVertices)
        {
            throw new InputException(
                $"the mesh has far more than the limit of {Wording.Count(MeshLengths.MostVertices, "point")}; "
                    + "use a longer edge or cutoff"
            );
        }

        triangulation.Insert(point, nearby);
        _zones.Add(ZoneAt(point));
        foreach (int triangle in triangulation.AroundLast)
            QueueIfBad(triangle);
    }

    private void QueueIfBad(int triangle)
    {
        Zone zone = ZoneOf(triangle);
        if (zone == Zone.Beyond)
            return;
        (int A, int B, int C) corners = triangulation.CornersOf(triangle);
        GridPoint a = triangulation.Vertices[corners.A];
        GridPoint b = triangulation.Vertices[corners.B];
        GridPoint c = triangulation.Vertices[corners.C];
        double shortest = Math.Min(a.DistanceTo(b), Math.Min(b.DistanceTo(c), c.DistanceTo(a)));
        double longest = Math.Max(a.DistanceTo(b), Math.Max(b.DistanceTo(c), c.DistanceTo(a)));
        var centre = GridPoint.Circumcentre(a, b, c);
        double radius = centre.DistanceTo(a);

        bool isTooThin = radius > Slenderness * shortest;
        bool isTooLong = longest > (zone == Zone.Data ? MeshLengths.Fine : lengths.Coarse);
        if (isTooThin || isTooLong)
            _largestFirst.Enqueue(new BadTriangle(triangle, corners, centre), -radius);
    }

    private Zone ZoneAt(GridPoint point)
    {
        if (_data.Holds(point))
            return Zone.Data;
        if (_margin.Holds(point))
            return Zone.Margin;
        return _fringe.Holds(point) ? Zone.Fringe : Zone.Beyond;
    }

    private Zone ZoneOf(int triangle)
    {
        (int a, int b, int c) = triangulation.CornersOf(triangle);
        return (Zone)Math.Min((int)_zones[a], Math.Min((int)_zones[b], (int)_zones[c]));
    }

    private readonly record struct BadTriangle(int Triangle, (int, int, int) Corners, GridPoint Centre);
}
