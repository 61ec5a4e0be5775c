using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>Moves every corner of a shape.</summary>
internal sealed class Corners(Func<double, double, (double X, double Y)> move) : ICoordinateSequenceFilter
{
    public bool Done => false;

    public bool GeometryChanged => true;

    /// <summary>A copy of a shape with its corners moved.</summary>
    public static Geometry Move(Geometry shape, Func<double, double, (double X, double Y)> move)
    {
        Geometry copy = GeometryFactory.Default.CreateGeometry(shape);
        copy.Apply(new Corners(move));
        return copy;
    }

    public void Filter(CoordinateSequence seq, int i)
    {
        (double x, double y) = move(seq.GetX(i), seq.GetY(i));
        seq.SetX(i, x);
        seq.SetY(i, y);
    }
}
