namespace Elgm.Algebra;

/// <summary>A view of a column-major matrix whose columns lie <see cref="Stride"/> apart.</summary>
internal readonly ref struct Panel(Span<double> values, int rows, int columns, int stride)
{
    public Panel(Span<double> values, int rows, int columns)
        : this(values, rows, columns, Math.Max(rows, 1))
    {
    }

    public Span<double> Values { get; } = rows == 0 || columns == 0 ? [] : values[..((columns - 1) * stride + rows)];

    public int Rows => rows;

    public int Columns => columns;

    public int Stride => stride;

    public ref double this[int row, int column] => ref Values[column * stride + row];

    public Span<double> Column(int column) => rows == 0 ? [] : Values.Slice(column * stride, rows);

    /// <summary>The first rows.</summary>
    public Panel Top(int count) => new(Values, count, columns, stride);

    /// <summary>The rows from <paramref name="first"/> on.</summary>
    public Panel Below(int first) => new(Values[first..], rows - first, columns, stride);

    public void CopyTo(Panel destination)
    {
        for (int j = 0; j < columns; j++)
            Column(j).CopyTo(destination.Column(j));
    }

    /// <summary>Copies the lower triangle of a square over the upper.</summary>
    public void Mirror() => Reflect(swap: false);

    /// <summary>Transposes a square in place.</summary>
    public void Transpose() => Reflect(swap: true);

    /// <summary>Works in strips, so that the rows being written stay in the cache.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Hot)]
    private void Reflect(bool swap)
    {
        const int Strip = 16;
        for (int first = 0; first < columns; first += Strip)
        {
            for (int i = first + 1; i < rows; i++)
            {
                for (int j = first; j < Math.Min(first + Strip, i); j++)
                    (this[j, i], this[i, j]) = (this[i, j], swap ? this[j, i] : this[i, j]);
            }
        }
    }
}
