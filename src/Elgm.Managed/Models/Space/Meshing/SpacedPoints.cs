namespace Elgm.Models;

/// <summary>
/// Points in a grid of square cells, which tells quickly whether any is within a distance of another.
/// </summary>
internal sealed class SpacedPoints(double distance)
{
    private readonly Dictionary<(long, long), List<GridPoint>> _cells = [];

    public void Add(GridPoint point)
    {
        _cells.TryAdd(CellOf(point), []);
        _cells[CellOf(point)].Add(point);
    }

    public bool HasRoomFor(GridPoint point)
    {
        (long column, long row) = CellOf(point);
        for (long i = column - 1; i <= column + 1; i++)
        {
            for (long j = row - 1; j <= row + 1; j++)
            {
                if (_cells.TryGetValue((i, j), out List<GridPoint>? others) && others.Exists(IsTooClose))
                    return false;
            }
        }

        return true;

        bool IsTooClose(GridPoint other) => other.DistanceTo(point) < distance;
    }

    private (long Column, long Row) CellOf(GridPoint point) =>
        ((long)Math.Floor(point.X / distance), (long)Math.Floor(point.Y / distance));
}
