using System.Collections;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>Gives each cell of a grid to the first region that holds its centre.</summary>
internal sealed class CellAssignment
{
    private readonly Grid _grid;
    private readonly BitArray _isTaken;

    public CellAssignment(Geometry[] shapes, Grid grid)
    {
        _grid = grid;
        _isTaken = new(grid.Cells);

        // Either may count its longitudes from −180 or from 0.
        bool areDegrees = grid.System?.IsGeographic ?? Longitudes.AreIn(system: null, grid.Bounds);
        for (int region = 0; region < shapes.Length; region++)
        {
            bool wraps = areDegrees && Longitudes.AreIn(system: null, shapes[region].EnvelopeInternal);
            Geometry shape = wraps ? Longitudes.Unbroken(shapes[region]) : shapes[region];
            foreach (double turn in Longitudes.Turns(wraps))
                Take(region, shape, turn);
        }
    }

    /// <summary>The cells that lie in a region, by region.</summary>
    public List<int> Cells { get; } = [];

    /// <summary>The region of each of them.</summary>
    public List<int> Regions { get; } = [];

    /// <summary>How often a region had a cell inside it that an earlier one had taken.</summary>
    public int Overlaps { get; private set; }

    private void Take(int region, Geometry shape, double turn)
    {
        Envelope box = shape.EnvelopeInternal.Copy();
        box.Translate(turn, 0);
        if (!box.Intersects(_grid.Bounds))
            return;
        var locator = new IndexedPointInAreaLocator(shape);
        foreach (int cell in _grid.Within(box))
        {
            Coordinate centre = _grid.Centre(cell);
            Location place = locator.Locate(new Coordinate(centre.X - turn, centre.Y));
            if (_isTaken[cell] && place == Location.Interior)
                Overlaps++;
            if (_isTaken[cell] || place == Location.Exterior)
                continue;
            _isTaken[cell] = true;
            Cells.Add(cell);
            Regions.Add(region);
        }
    }
}
