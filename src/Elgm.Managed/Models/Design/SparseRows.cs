using System.Runtime.CompilerServices;

namespace Elgm.Models;

/// <summary>The rows of a design one by one, for work that follows an order of its own.</summary>
internal sealed class SparseRows
{
    private readonly int[] _columns;
    private readonly double[] _values;
    private readonly int _width;

    private SparseRows(int[] columns, double[] values, int width)
    {
        _columns = columns;
        _values = values;
        _width = width;
    }

    /// <param name="z">The design.</param>
    /// <param name="place">Where each of its rows goes.</param>
    public static SparseRows Of(DesignMatrix z, ReadOnlySpan<int> place)
    {
        int width = z.Slots.Length;
        int entries = checked(place.Length * width);
        var rows = new SparseRows(new int[entries], new double[entries], width);
        for (int b = 0; b < z.Order.Blocks; b++)
        {
            for (int k = 0; k < width; k++)
                rows.Fill(z.Order.Block(b), z.Slots[k], k, place);
        }

        return rows;
    }

    /// <summary>A row's columns, with −1 where a slot is empty.</summary>
    public ReadOnlySpan<int> Columns(int row) => _columns.AsSpan(row * _width, _width);

    public ReadOnlySpan<double> Values(int row) => _values.AsSpan(row * _width, _width);

    /// <summary>zᵀx.</summary>
    [MethodImpl(Hot)]
    public double Dot(int row, ReadOnlySpan<double> x)
    {
        double sum = 0;
        int end = (row + 1) * _width;
        for (int entry = row * _width; entry < end; entry++)
            sum += _columns[entry] < 0 ? 0 : _values[entry] * x[_columns[entry]];
        return sum;
    }

    /// <summary>destination += scale · z, where the destination starts at column <paramref name="first"/>.</summary>
    [MethodImpl(Hot)]
    public void AddTo(int row, double scale, Span<double> destination, int first = 0)
    {
        int end = (row + 1) * _width;
        for (int entry = row * _width; entry < end; entry++)
        {
            if (_columns[entry] >= 0)
                destination[_columns[entry] - first] += scale * _values[entry];
        }
    }

    /// <summary>Copies a slot into the kth entry of each of a block's rows.</summary>
    [MethodImpl(Hot)]
    private void Fill(RowBlock block, Slot slot, int k, ReadOnlySpan<int> place)
    {
        ReadOnlySpan<double> values = ScatteredColumn.ValuesIn(slot.Values, block);
        int first = 0;
        for (int s = 0; s < block.Lengths.Length; s++)
        {
            int column = slot.ColumnAt(block.FirstSegment + s);
            int end = first + block.Lengths[s];
            for (int i = first; i < end; i++)
            {
                int entry = place[block.FirstRow + i] * _width + k;
                _columns[entry] = column;
                _values[entry] = column == Slot.None ? 0 : values[i];
            }

            first = end;
        }
    }
}
