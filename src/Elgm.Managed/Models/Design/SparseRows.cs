using System.Runtime.CompilerServices;

namespace Elgm.Models;

/// <summary>The rows of a design one by one, for work that follows an order of its own.</summary>
internal sealed class SparseRows
{
    private readonly int[] _columns;
    private readonly double[] _values;
    private readonly int _width;

    /// <param name="z">The design.</param>
    /// <param name="place">Where each of its rows goes.</param>
    [MethodImpl(Hot)]
    public SparseRows(DesignMatrix z, ReadOnlySpan<int> place)
    {
        Slot[] slots = [.. z.Bundles.SelectMany(bundle => bundle)];
        _width = slots.Length;
        (_columns, _values) = (new int[checked(place.Length * _width)], new double[place.Length * _width]);
        for (int b = 0; b < z.Order.Blocks; b++)
        {
            RowBlock block = z.Order.Block(b);
            for (int k = 0; k < _width; k++)
            {
                ReadOnlySpan<double> values = ScatteredColumn.ValuesIn(slots[k].Values, block);
                for (int s = 0, i = 0; s < block.Lengths.Length; s++)
                {
                    int column = slots[k].ColumnAt(block.FirstSegment + s);
                    for (int end = i + block.Lengths[s]; i < end; i++)
                    {
                        int entry = place[block.FirstRow + i] * _width + k;
                        (_columns[entry], _values[entry]) = column < 0 ? (Slot.None, 0) : (column, values[i]);
                    }
                }
            }
        }
    }

    /// <summary>A row's columns, with −1 where a slot is empty.</summary>
    public ReadOnlySpan<int> Columns(int row) => _columns.AsSpan(row * _width, _width);

    public ReadOnlySpan<double> Values(int row) => _values.AsSpan(row * _width, _width);

    /// <summary>zᵀx.</summary>
    [MethodImpl(Hot)]
    public double Dot(int row, ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int entry = row * _width, end = entry + _width; entry < end; entry++)
            sum += _columns[entry] < 0 ? 0 : _values[entry] * x[_columns[entry]];
        return sum;
    }

    /// <summary>destination += scale · z, where the destination starts at column <paramref name="first"/>.</summary>
    [MethodImpl(Hot)]
    public void AddTo(int row, double scale, Span<double> destination, int first = 0)
    {
        for (int entry = row * _width, end = entry + _width; entry < end; entry++)
        {
            if (_columns[entry] >= 0)
                destination[_columns[entry] - first] += scale * _values[entry];
        }
    }
}
