using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>Takes shapes from one coordinate system to another with PROJ, which is never let download a grid.</summary>
internal sealed class Reprojection : IDisposable
{
    private readonly nint _context = Proj.NewContext();
    private readonly List<nint> _owned = [];
    private readonly nint _operation;

    public Reprojection(string from, string to)
    {
        _ = Proj.SetLogLevel(_context, Proj.LogNothing);
        _ = Proj.EnableNetwork(_context, 0);
        nint source = Own(Proj.Create(_context, from));
        nint target = Own(Proj.Create(_context, to));
        if (source == 0 || target == 0)
            return;
        IsNeedless = Proj.AreEquivalent(source, target, Proj.EquivalentButForAxes) != 0;
        nint operation = IsNeedless ? 0 : Own(Proj.Between(_context, source, target, area: 0, options: 0));
        if (operation != 0)
            _operation = Own(Proj.WithEastFirst(_context, operation));
    }

    /// <summary>Whether the two are one system.</summary>
    public bool IsNeedless { get; }

    /// <summary>Whether PROJ knows both systems, and a way between them.</summary>
    public bool IsPossible => _operation != 0;

    /// <summary>The shape with each corner moved; null if one has no place in the other system.</summary>
    public Geometry? Apply(Geometry shape)
    {
        Geometry moved = Corners.Move(shape, (x, y) =>
        {
            var position = new Proj.Position(x, y, Height: 0, Time: double.PositiveInfinity);
            position = Proj.Transform(_operation, Proj.Forward, position);
            return (position.X, position.Y);
        });
        return Array.TrueForAll(moved.Coordinates, corner => corner.IsValid) ? moved : null;
    }

    public void Dispose()
    {
        _owned.ForEach(thing => Proj.Free(thing));
        Proj.FreeContext(_context);
    }

    private nint Own(nint thing)
    {
        if (thing != 0)
            _owned.Add(thing);
        return thing;
    }
}
