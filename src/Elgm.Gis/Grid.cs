namespace Elgm.Gis;

/// <summary>Where a raster's cells are: the first one's centre, the steps to the next column and row, and any EPSG code.</summary>
internal sealed record Grid(int Columns, int Rows, double X, double Y, double StepX, double StepY, int? System)
{
    public (double X, double Y) Centre(int cell) => (X + cell % Columns * StepX, Y + cell / Columns * StepY);

    /// <summary>Whether every centre is within a hundredth of a cell of the other's.</summary>
    public bool LinesUpWith(Grid other) =>
        (Columns, Rows) == (other.Columns, other.Rows)
        && (System ?? other.System) == (other.System ?? System)
        && new[] { 0, Columns * Rows - 1 }.All(cell =>
            Math.Abs((Centre(cell).X - other.Centre(cell).X) / StepX) < 0.01
            && Math.Abs((Centre(cell).Y - other.Centre(cell).Y) / StepY) < 0.01
        );

    /// <summary>The cells whose centres may lie in a box, by rows.</summary>
    public IEnumerable<int> Within(NetTopologySuite.Geometries.Envelope box) =>
        Span((box.MinY - Y) / StepY, (box.MaxY - Y) / StepY, Rows)
            .SelectMany(row =>
                Span((box.MinX - X) / StepX, (box.MaxX - X) / StepX, Columns).Select(column => row * Columns + column)
            );

    public override string ToString() =>
        FormattableString.Invariant(
            $"{Columns} by {Rows} cells of {Math.Abs(StepX):G7} by {Math.Abs(StepY):G7} from ({X:G9}, {Y:G9}){(System is null ? "" : $" in EPSG:{System}")}"
        );

    private static IEnumerable<int> Span(double from, double to, int count)
    {
        (int first, int end) = (
            (int)Math.Clamp(Math.Min(from, to), 0, count),
            (int)Math.Clamp(Math.Max(from, to) + 2, 0, count)
        );
        return Enumerable.Range(first, end - first);
    }
}
