using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>
/// The shape of a Cholesky factor, in CHOLMOD's layout. A supernode is a run of columns with the same rows, stored as
/// one dense panel whose top square is its diagonal block. A dense matrix is a single supernode.
/// </summary>
internal sealed class Supernodes
{
    // Where each supernode starts among the columns, in the list of rows and among the values; then where the last ends.
    private readonly int[] _firstColumn;
    private readonly int[] _firstRow;
    private readonly int[] _firstValue;

    // The rows of each supernode, end to end.
    private readonly int[] _rows;

    // The supernode of each column.
    private readonly int[] _owner;

    private Supernodes(int[] order, int[] firstColumn, int[] firstRow, int[] rows)
    {
        Order = order;
        Place = Permutation.Invert(order);
        _firstColumn = firstColumn;
        _firstRow = firstRow;
        _firstValue = new int[firstColumn.Length];
        _rows = rows;
        _owner = new int[order.Length];
    }

    /// <summary>The original index of each of the factor's columns.</summary>
    public int[] Order { get; }

    /// <summary>The factor's column for each original index.</summary>
    public int[] Place { get; }

    public int Count => _firstColumn.Length - 1;

    public int ValueCount => _firstValue[^1];

    /// <summary>The most rows under any diagonal block.</summary>
    public int MostBelow { get; private set; }

    public static Supernodes Of(int[] order, int[] firstColumn, int[] firstRow, int[] rows)
    {
        var shape = new Supernodes(order, firstColumn, firstRow, rows);
        shape.LayOutPanels();
        return shape;
    }

    public static Supernodes Single(int size)
    {
        int[] all = [.. Enumerable.Range(0, size)];
        int[] bounds = size == 0 ? [0] : [0, size];
        return Of(all, bounds, bounds, all);
    }

    /// <summary>
    /// The same factor with each wide supernode cut into a chain of narrower ones. Their products then do nearly all of
    /// its work, can be shared among threads, and leave out most of its upper triangle.
    /// </summary>
    public Supernodes Narrowed()
    {
        const int Narrowest = 96;
        const int Widest = 256;
        List<int> firstColumn = [0];
        List<int> firstRow = [0];
        List<int> rows = new(_rows.Length);
        for (int s = 0; s < Count; s++)
        {
            int width = Width(s);
            int pieces = (width - 1) / Math.Clamp(width / 8, Narrowest, Widest) + 1;
            int step = pieces == 1 ? width : (width / pieces + Simd.MostLanes) / Simd.MostLanes * Simd.MostLanes;
            for (int first = 0; first < width; first += step)
            {
                rows.AddRange(RowsOf(s)[first..]);
                firstColumn.Add(_firstColumn[s] + Math.Min(first + step, width));
                firstRow.Add(rows.Count);
            }
        }

        return Of(Order, [.. firstColumn], [.. firstRow], [.. rows]);
    }

    /// <summary>The supernode that has a column.</summary>
    public int Owner(int column) => _owner[column];

    /// <summary>Where a supernode's panel starts among the values.</summary>
    public int FirstValue(int s) => _firstValue[s];

    /// <summary>The rows of a supernode, its diagonal block's too.</summary>
    public int Height(int s) => _firstRow[s + 1] - _firstRow[s];

    public Range ColumnsOf(int s) => _firstColumn[s].._firstColumn[s + 1];

    public int Width(int s) => _firstColumn[s + 1] - _firstColumn[s];

    public ReadOnlySpan<int> RowsOf(int s) => _rows.AsSpan(_firstRow[s].._firstRow[s + 1]);

    /// <summary>The rows under the diagonal block.</summary>
    public ReadOnlySpan<int> Below(int s) => RowsOf(s)[Width(s)..];

    [MethodImpl(Inline)]
    public Panel PanelOf(int s, Span<double> values) => new(values[_firstValue[s]..], Height(s), Width(s));

    /// <summary>The position among the factor's values of the entry with original indices (i, j).</summary>
    public int PositionOf(int i, int j)
    {
        int column = Math.Min(Place[i], Place[j]);
        return ColumnStart(column) + Depth(_owner[column], Math.Max(Place[i], Place[j]));
    }

    private void LayOutPanels()
    {
        for (int s = 0; s < Count; s++)
        {
            _owner.AsSpan(ColumnsOf(s)).Fill(s);
            long end = _firstValue[s] + (long)Width(s) * RowsOf(s).Length;
            if (end > Array.MaxLength)
                throw new InsufficientMemoryException("the Cholesky factor has over two billion values");
            _firstValue[s + 1] = (int)end;
            MostBelow = Math.Max(MostBelow, Below(s).Length);
        }
    }

    private int ColumnStart(int column)
    {
        int s = _owner[column];
        return _firstValue[s] + (column - _firstColumn[s]) * (_firstRow[s + 1] - _firstRow[s]);
    }

    /// <summary>The place of a row among those of a supernode.</summary>
    private int Depth(int s, int row) =>
        row < _firstColumn[s + 1] ? row - _firstColumn[s] : RowsOf(s).BinarySearch(row);
}
