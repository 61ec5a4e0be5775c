using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;
using NetTopologySuite.Triangulate.QuadEdge;

namespace Elgm.Models;

/// <summary>
/// Delaunay refinement after Chew and Ruppert: a triangle that is too long or too thin gets a vertex at its circumcentre.
/// The seeds are the thinned points, a fine lattice among them, and a coarse lattice that reaches beyond the margin.
/// What lies beyond is cut away at the end, so no boundary needs special care.
/// </summary>
internal sealed class Mesher
{
    // A circumradius of at most this many shortest edges means angles of 24.6° or more. Above 1, refinement ends.
    private const double Slenderness = 1.2;

    // A lattice is a little finer than its limit, so that it needs no refining itself.
    private const double Slack = 0.9;

    private const int MostVertices = 2_000_000;

    private readonly Coordinate _origin;
    private readonly Coordinate[] _points;
    private readonly double _fine,
        _coarse,
        _cutoff;
    private readonly Geometry _innerArea,
        _seededArea;
    private readonly IndexedPointInAreaLocator _inner,
        _kept;

    public Mesher(Locations locations, double maxEdge, double? cutoff, double? margin)
    {
        Box box = locations.Box;
        double width = margin ?? Math.Max(box.Diagonal / 5, 2 * maxEdge);
        if (
            !(
                maxEdge > 0
                && double.IsFinite(maxEdge + width)
                && width >= 0
                && (cutoff ?? 0) >= 0
                && (cutoff ?? 0) <= maxEdge
            )
        )
            throw new InputException(
                "a mesh needs a positive max_edge, a cutoff from 0 to max_edge, and a margin that is not negative"
            );

        // The triangulation's predicates are most exact near zero.
        _origin = new Coordinate(Math.Round((box.Left + box.Right) / 2), Math.Round((box.Bottom + box.Top) / 2));
        _points = [.. locations.All.Select(point => new Coordinate(point.X - _origin.X, point.Y - _origin.Y))];
        (_fine, _coarse, _cutoff) = (
            maxEdge,
            Math.Max(Math.Min(3 * maxEdge, width), Math.Max(maxEdge, width / 4)),
            Math.Max(cutoff ?? maxEdge / 2, maxEdge / 1000)
        );
        Geometry hull = new ConvexHull(_points, GeometryFactory.Default).GetConvexHull();
        double estimate =
            1.5 * (box.Right - box.Left + 2 * maxEdge) * (box.Top - box.Bottom + 2 * maxEdge) / (maxEdge * maxEdge);
        if (estimate > MostVertices)
            throw new InputException(
                $"max_edge = {Wording.Exact(maxEdge)} over {box} makes about {Wording.Count(Wording.Round(estimate), "point")}, and the limit is {Wording.Count(MostVertices, "point")}; use a longer edge"
            );
        (_innerArea, _seededArea) = (hull.Buffer(maxEdge), hull.Buffer(maxEdge + width + 3 * _coarse));
        (_inner, _kept) = (new(_innerArea), new(hull.Buffer(Math.Max(maxEdge, width))));
    }

    public Mesh Build()
    {
        var subdivision = new QuadEdgeSubdivision(_seededArea.EnvelopeInternal, _cutoff / 1000);
        var triangulator = new IncrementalDelaunayTriangulator(subdivision);
        List<Coordinate[]> triangles = [];
        for (List<Coordinate> fresh = Seeds(); fresh.Count > 0; fresh = Circumcentres(triangles))
        {
            // Each insertion walks from the last, so they go up and down in strips.
            foreach (
                Coordinate point in fresh.OrderBy(Strip).ThenBy(point => Strip(point) % 2 == 0 ? point.Y : -point.Y)
            )
                triangulator.InsertSite(new Vertex(point));
            triangles =
            [
                .. subdivision
                    .GetTriangleVertices(includeFrame: false)
                    .Select(corners => Array.ConvertAll(corners, corner => corner.Coordinate))
                    .Where(corners => Touches(_kept, corners)),
            ];
        }

        Coordinate[] vertices = [.. triangles.SelectMany(corners => corners).Distinct().Order()];
        var number = vertices.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return new Mesh(
            vertices.Select(v => (v.X + _origin.X, v.Y + _origin.Y)),
            triangles.Select(t => (number[t[0]], number[t[1]], number[t[2]])).Order()
        );
    }

    private static bool Holds(IndexedPointInAreaLocator area, Coordinate point) =>
        area.Locate(point) != Location.Exterior;

    private static bool Touches(IndexedPointInAreaLocator area, Coordinate[] t) =>
        Array.Exists(t, corner => Holds(area, corner)) || Holds(area, Triangle.Centroid(t[0], t[1], t[2]));

    /// <summary>The points of an equilateral lattice within an area.</summary>
    private static IEnumerable<Coordinate> Lattice(Geometry area, double spacing)
    {
        (Envelope box, var locator, double rise) = (
            area.EnvelopeInternal,
            new IndexedPointInAreaLocator(area),
            spacing * Math.Sqrt(0.75)
        );
        return Enumerable
            .Range(0, (int)(box.Height / rise) + 1)
            .SelectMany(row =>
                Enumerable
                    .Range(0, (int)(box.Width / spacing) + 1)
                    .Select(k => new Coordinate(box.MinX + (k + row % 2 / 2.0) * spacing, box.MinY + row * rise))
            )
            .Where(point => Holds(locator, point));
    }

    private long Strip(Coordinate point) => (long)Math.Floor(point.X / _coarse);

    private List<Coordinate> Seeds()
    {
        var seeds = new SpacedPoints(_fine);
        foreach (Coordinate point in _points)
            seeds.Offer(point, _cutoff);
        foreach (Coordinate point in Lattice(_innerArea, Slack * _fine))
            seeds.Offer(point, 0.6 * _fine);
        var near = new IndexedPointInAreaLocator(_innerArea.Buffer(0.6 * _coarse));
        return [.. seeds.Points, .. Lattice(_seededArea, Slack * _coarse).Where(point => !Holds(near, point))];
    }

    /// <summary>The centres of the bad triangles, largest first, but for those whose circle an earlier one falls in.</summary>
    private List<Coordinate> Circumcentres(List<Coordinate[]> triangles)
    {
        var bad = new List<(Coordinate Centre, double Radius)>();
        foreach (Coordinate[] t in triangles)
        {
            double[] edges = [t[0].Distance(t[1]), t[1].Distance(t[2]), t[2].Distance(t[0])];
            Coordinate centre = Triangle.Circumcentre(t[0], t[1], t[2]);
            if (
                centre.Distance(t[0]) > Slenderness * edges.Min()
                || edges.Max() > _coarse
                || (edges.Max() > _fine && Touches(_inner, t))
            )
                bad.Add((centre, centre.Distance(t[0])));
        }

        var chosen = new SpacedPoints(Math.Max(_fine, _coarse / 4));
        foreach ((Coordinate centre, double radius) in bad.OrderByDescending(circle => circle.Radius))
            chosen.Offer(centre, radius);
        return chosen.Points;
    }

    /// <summary>Takes a point only if none that it has is too close, found through a grid of square cells.</summary>
    private sealed class SpacedPoints(double cell)
    {
        private readonly Dictionary<(long, long), List<Coordinate>> _cells = [];

        public List<Coordinate> Points { get; } = [];

        public void Offer(Coordinate point, double distance)
        {
            for (long i = Cell(point.X - distance); i <= Cell(point.X + distance); i++)
            {
                for (long j = Cell(point.Y - distance); j <= Cell(point.Y + distance); j++)
                {
                    if (
                        _cells.TryGetValue((i, j), out List<Coordinate>? others)
                        && others.Exists(other => other.Distance(point) < distance)
                    )
                        return;
                }
            }

            _cells.TryAdd((Cell(point.X), Cell(point.Y)), []);
            _cells[(Cell(point.X), Cell(point.Y))].Add(point);
            Points.Add(point);
        }

        private long Cell(double coordinate) => (long)Math.Floor(coordinate / cell);
    }
}
