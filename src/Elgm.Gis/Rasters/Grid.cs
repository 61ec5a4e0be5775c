using NetTopologySuite.Geometries;

namespace Elgm.Gis;

/// <summary>
/// Where a raster's cells are: the first one's centre, the steps to the next column and row, and in what system.
/// </summary>
internal sealed record Grid(
    int Columns,
    int Rows,
    double X,
    double Y,
    double StepX,
    double StepY,
    CoordinateSystem? System
)
{
    public int Cells => Columns * Rows;

    /// <summary>The box around the cells' centres.</summary>
    public Envelope Bounds => new(Centre(0), Centre(Cells - 1));

    public Coordinate Centre(int cell) => new(X + cell % Columns * StepX, Y + cell / Columns * StepY);

    /// <summary>Whether every centre is within a hundredth of a cell of the other's.</summary>
    public bool LinesUpWith(Grid other)
    {
        bool Agrees(int cell) =>
            Math.Abs((Centre(cell).X - other.Centre(cell).X) / StepX) < 0.01
            && Math.Abs((Centre(cell).Y - other.Centre(cell).Y) / StepY) < 0.01;

        bool codesDiffer = System?.Code is { } code && other.System?.Code is { } otherCode && code != otherCode;
        return Columns == other.Columns && Rows == other.Rows && !codesDiffer && Agrees(0) && Agrees(Cells - 1);
    }

    /// <summary>The cells whose centres may lie in a box, by rows.</summary>
    public IEnumerable<int> Within(Envelope box)
    {
        IEnumerable<int> rows = Span((box.MinY - Y) / StepY, (box.MaxY - Y) / StepY, Rows);
        IEnumerable<int> columns = Span((box.MinX - X) / StepX, (box.MaxX - X) / StepX, Columns);
        return rows.SelectMany(row => columns.Select(column => row * Columns + column));
    }

    public override string ToString()
    {
        string system = System is null ? "" : $" in {System.Name}";
        return FormattableString.Invariant(
            $"{Columns} by {Rows} cells of {Math.Abs(StepX):G7} by {Math.Abs(StepY):G7} from ({X:G9}, {Y:G9}){system}"
        );
    }

    private static IEnumerable<int> Span(double from, double to, int count)
    {
        int first = (int)Math.Clamp(Math.Min(from, to), 0, count);
        int end = (int)Math.Clamp(Math.Max(from, to) + 2, 0, count);
        return Enumerable.Range(first, end - first);
    }
}
