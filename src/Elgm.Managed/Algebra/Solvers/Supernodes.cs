namespace Elgm.Algebra;

/// <summary>
/// The shape of a Cholesky factor, in CHOLMOD's layout. A supernode is a run of columns with the same rows, stored as
/// one dense panel whose top square is its diagonal block. A dense matrix is a single supernode.
/// </summary>
internal sealed class Supernodes
{
    private readonly int[] _firstColumn,
        _firstRow,
        _firstValue,
        _rows,
        _owner;

    public Supernodes(int[] order, int[] firstColumn, int[] firstRow, int[] rows)
    {
        (Order, _firstColumn, _firstRow, _rows) = (order, firstColumn, firstRow, rows);
        Place = Invert(order);
        _owner = new int[order.Length];
        _firstValue = new int[firstColumn.Length];
        for (int s = 0; s < Count; s++)
        {
            _owner.AsSpan(firstColumn[s]..firstColumn[s + 1]).Fill(s);
            long end = _firstValue[s] + (long)Width(s) * RowsOf(s).Length;
            _firstValue[s + 1] =
                end <= Array.MaxLength
                    ? (int)end
                    : throw new InsufficientMemoryException("the Cholesky factor has over two billion values");
            MostBelow = Math.Max(MostBelow, Below(s).Length);
            LargestBelowPanel = Math.Max(LargestBelowPanel, Below(s).Length * Width(s));
        }
    }

    /// <summary>The original index of each of the factor's columns.</summary>
    public int[] Order { get; }

    /// <summary>The factor's column for each original index.</summary>
    public int[] Place { get; }

    public int Count => _firstColumn.Length - 1;

    public int ValueCount => _firstValue[^1];

    /// <summary>The most rows under any diagonal block.</summary>
    public int MostBelow { get; }

    /// <summary>The most values under any diagonal block.</summary>
    public int LargestBelowPanel { get; }

    public static Supernodes Single(int size)
    {
        int[] all = [.. Enumerable.Range(0, size)];
        return size == 0 ? new(all, [0], [0], all) : new(all, [0, size], [0, size], all);
    }

    public static int[] Invert(int[] permutation)
    {
        int[] inverse = new int[permutation.Length];
        for (int k = 0; k < permutation.Length; k++)
            inverse[permutation[k]] = k;
        return inverse;
    }

    public int FirstColumn(int s) => _firstColumn[s];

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
            for (int i = j, depth = below[j] - _firstColumn[owner]; i < below.Length; i++, depth++)
                depths[i] = depth += rows[depth] == below[i] ? 0 : rows[depth..].IndexOf(below[i]);
        }

        return ColumnStart(below[j]);
    }

    private int ColumnStart(int column)
    {
        int s = _owner[column];
        return _firstValue[s] + (column - _firstColumn[s]) * (_firstRow[s + 1] - _firstRow[s]);
    }

    private int Depth(int s, int row) =>
        row < _firstColumn[s + 1] ? row - _firstColumn[s] : RowsOf(s).BinarySearch(row);
}
