using Elgm.Execution;

namespace Elgm.Data;

/// <summary>An array with a cell for each row, which takes no memory until some row has a value for it.</summary>
/// <param name="absent">What the other rows hold.</param>
/// <param name="capacity">About how many rows to expect.</param>
internal sealed class GrowingArray<T>(T absent, int capacity)
    where T : unmanaged
{
    private T[] _cells = [];
    private int _count;

    public bool IsEmpty => _count == 0;

    /// <summary>Room for some rows' cells, to be filled by the caller. Any rows that were skipped are absent.</summary>
    public Span<T> Reserve(int firstRow, int rows)
    {
        int end = checked(firstRow + rows);
        if (end > _cells.Length)
        {
            T[] longer = LongArray.Unset<T>(end <= capacity ? capacity : (int)Math.Min(1.5 * end, Array.MaxLength));
            _cells.AsSpan(0, _count).CopyTo(longer);
            _cells = longer;
        }

        _cells.AsSpan(_count..firstRow).Fill(absent);
        _count = end;
        return _cells.AsSpan(firstRow, rows);
    }

    /// <summary>The cells of all the rows.</summary>
    public Memory<T> Finish(int rows)
    {
        Reserve(rows, 0);
        return _cells.AsMemory(0, rows);
    }
}
