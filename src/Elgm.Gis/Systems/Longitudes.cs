using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace Elgm.Gis;

/// <summary>Shapes in degrees, where a full turn to the east or west is the same place.</summary>
internal static class Longitudes
{
    private const double Turn = 360;

    // A longer edge is taken to go the short way round. One of a whole turn is the side of a map, as at a pole.
    private const double LongestEdge = 340;

    // Files round their bounds.
    private const double Slack = 0.01;

    /// <summary>Whether some coordinates are in degrees. If their system does not say, whether they could be.</summary>
    public static bool AreIn(CoordinateSystem? system, Envelope bounds) =>
        system?.IsGeographic != false
        && new Envelope(-180 - Slack, Turn + Slack, -90 - Slack, 90 + Slack).Covers(bounds);

    /// <summary>A shape as it is, and a turn to each side.</summary>
    public static double[] Turns(bool areDegrees) => areDegrees ? [0, -Turn, Turn] : [0];

    public static Geometry Shifted(Geometry shape, double east) =>
        east == 0 ? shape : Corners.Move(shape, (x, y) => (x + east, y));

    /// <summary>
    /// A polygon that steps from 179 to −179 goes on to 181 instead, so that it does not span the globe.
    /// </summary>
    public static Geometry Unbroken(Geometry shape)
    {
        if (shape.EnvelopeInternal.Width <= LongestEdge)
            return shape;
        IEnumerable<Polygon> parts = PolygonExtracter.GetPolygons(shape).Cast<Polygon>();
        return GeometryFactory.Default.BuildGeometry([.. parts.Select(UnbrokenPart)]);
    }

    private static Geometry UnbrokenPart(Polygon part)
    {
        Coordinate[] ring = part.Shell.Coordinates;
        double[] steps = [.. ring.Zip(ring.Skip(1), (from, to) => to.X - from.X)];
        int eastward = steps.Count(step => -step is > LongestEdge and < Turn - Slack);
        int westward = steps.Count(step => step is > LongestEdge and < Turn - Slack);

        // A ring that crosses only one way goes round a pole.
        if (eastward == 0 || eastward != westward)
            return part;
        double middle = part.EnvelopeInternal.Centre.X;
        return Corners.Move(part, (x, y) => (x < middle ? x + Turn : x, y));
    }
}
