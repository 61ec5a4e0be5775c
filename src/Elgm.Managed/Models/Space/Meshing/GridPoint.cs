using System.Numerics;
using NetTopologySuite.Geometries;

namespace Elgm.Models;

/// <summary>
/// A point with whole coordinates below 2⁶¹. Its two tests are exact, so a triangulation never contradicts itself,
/// however many points share a line or a circle.
/// </summary>
internal readonly record struct GridPoint(long X, long Y)
{
    public static GridPoint Nearest(double x, double y) => new((long)Math.Round(x), (long)Math.Round(y));

    /// <summary>The centre of the circle through three points that run anticlockwise.</summary>
    public static GridPoint Circumcentre(GridPoint a, GridPoint b, GridPoint c)
    {
        // With u = b − a and v = c − a, it is a + (|u|² v − |v|² u) / (2 u × v), turned clockwise by a right angle.
        GridPoint u = b.From(a);
        GridPoint v = c.From(a);
        double twiceCross = 2 * (double)Cross<Int128>(u, v);
        double x = (u.SquaredLength * v.Y - v.SquaredLength * u.Y) / twiceCross;
        double y = (v.SquaredLength * u.X - u.SquaredLength * v.X) / twiceCross;
        return Nearest(a.X + x, a.Y + y);
    }

    private double SquaredLength => (double)X * X + (double)Y * Y;

    private long Reach => Math.Max(Math.Abs(X), Math.Abs(Y));

    public double DistanceTo(GridPoint other) => Math.Sqrt(From(other).SquaredLength);

    public Coordinate ToCoordinate() => new(X, Y);

    /// <summary>Whether it is strictly to the right of the line from one point to another.</summary>
    public bool IsRightOf(GridPoint from, GridPoint to) => Cross<Int128>(to.From(from), From(from)) < 0;

    /// <summary>Whether it is strictly inside the circle through three points that run anticlockwise.</summary>
    public bool IsInCircle(GridPoint a, GridPoint b, GridPoint c)
    {
        // The determinant is at most twelve fourth powers of the reach, which fit 127 bits up to here.
        const long NarrowReach = 1 << 30;
        GridPoint u = a.From(this);
        GridPoint v = b.From(this);
        GridPoint w = c.From(this);
        return Math.Max(u.Reach, Math.Max(v.Reach, w.Reach)) < NarrowReach
            ? CircleDeterminant<Int128>(u, v, w) > 0
            : CircleDeterminant<BigInteger>(u, v, w) > 0;
    }

    /// <summary>|u|² (v × w) + |v|² (w × u) + |w|² (u × v).</summary>
    private static T CircleDeterminant<T>(GridPoint u, GridPoint v, GridPoint w)
        where T : IBinaryInteger<T> =>
        Square<T>(u) * Cross<T>(v, w) + Square<T>(v) * Cross<T>(w, u) + Square<T>(w) * Cross<T>(u, v);

    private static T Cross<T>(GridPoint u, GridPoint v)
        where T : IBinaryInteger<T> => T.CreateTruncating(Math.BigMul(u.X, v.Y) - Math.BigMul(u.Y, v.X));

    private static T Square<T>(GridPoint u)
        where T : IBinaryInteger<T> => T.CreateTruncating(Math.BigMul(u.X, u.X) + Math.BigMul(u.Y, u.Y));

    private GridPoint From(GridPoint origin) => new(X - origin.X, Y - origin.Y);
}
