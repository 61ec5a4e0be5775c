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

    /// <summary>The most values under any diagonal block.</summary>
    public int LargestBelowPanel { get; private set; }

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

    public static int[] Invert(int[] permutation) => Permutation.Invert(permutation);

    public Range ColumnsOf(int s) => _firstColumn[s].._firstColumn[s + 1];

    public int Width(int s) => _firstColumn[s + 1] - _firstColumn[s];

    public ReadOnlySpan<int> RowsOf(int s) => _rows.AsSpan(_firstRow[s].._firstRow[s + 1]);

    /// <summary>The rows under the diagonal block.</summary>
    public ReadOnlySpan<int> Below(int s) => RowsOf(s)[Width(s)..];

    public Panel PanelOf(int s, Span<double> values) => new(values[_firstValue[s]..], RowsOf(s).Length, Width(s));

    /// <summary>The position among the factor's values of the entry with original indices (i, j).</summary>
    public int PositionOf(int i, int j)
    {
        int column = Math.Min(Place[i], Place[j]);
        return ColumnStart(column) + Depth(_owner[column], Math.Max(Place[i], Place[j]));
    }

    /// <summary>
    /// Finds column j of the square block on the rows <paramref name="below"/>, which lies in later supernodes: entry
    /// (i, j), i ≥ j, is at the result plus <c>depths[i]</c>. Call it for j = 0, 1, … with the same depths.
    /// </summary>
    public int LocateColumn(ReadOnlySpan<int> below, int j, Span<int> depths)
    {
        int owner = _owner[below[j]];
        if (j == 0 || owner != _owner[below[j - 1]])
        {
            // Both lists ascend, and the one is mostly a long run of the other.
            ReadOnlySpan<int> rows = RowsOf(owner);
            int depth = below[j] - _firstColumn[owner];
            for (int i = j; i < below.Length; i++)
            {
                if (rows[depth] != below[i])
                    depth += rows[depth..].IndexOf(below[i]);
                depths[i] = depth;
                depth++;
            }
        }

        return ColumnStart(below[j]);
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
            LargestBelowPanel = Math.Max(LargestBelowPanel, Below(s).Length * Width(s));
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
