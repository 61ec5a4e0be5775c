using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Elgm.Models;

/// <summary>The part of the plane within some distance of a convex hull.</summary>
internal sealed class Surroundings
{
    private readonly IndexedPointInAreaLocator _locator;

    private Surroundings(Envelope bounds, IndexedPointInAreaLocator locator)
    {
        Bounds = bounds;
        _locator = locator;
    }

    public Envelope Bounds { get; }

    public static Surroundings Of(Geometry hull, double distance)
    {
        Geometry area = hull.Buffer(distance);
        return new(area.EnvelopeInternal, new IndexedPointInAreaLocator(area));
    }

    public bool Holds(GridPoint point) => _locator.Locate(point.ToCoordinate()) != Location.Exterior;

    /// <summary>The points of an equilateral lattice that it holds.</summary>
    public IEnumerable<GridPoint> Lattice(double spacing)
    {
        double rise = spacing * Math.Sqrt(0.75);
        for (int row = 0; row * rise <= Bounds.Height; row++)
        {
            double left = Bounds.MinX + row % 2 * spacing / 2;
            for (int k = 0; k * spacing <= Bounds.Width; k++)
            {
                var point = GridPoint.Nearest(left + k * spacing, Bounds.MinY + row * rise);
                if (Holds(point))
                    yield return point;
            }
        }
    }
}
