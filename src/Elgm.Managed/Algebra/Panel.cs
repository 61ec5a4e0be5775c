using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Elgm.Algebra;

/// <summary>A view of a column-major matrix whose columns lie <see cref="Stride"/> apart.</summary>
internal readonly ref struct Panel(Span<double> values, int rows, int columns, int stride)
{
    public Panel(Span<double> values, int rows, int columns)
        : this(values, rows, columns, Math.Max(rows, 1)) { }

    public Span<double> Values { get; } = rows == 0 || columns == 0 ? [] : values[..((columns - 1) * stride + rows)];

    public int Rows => rows;

    public int Columns => columns;

    public int Stride => stride;

    public ref double this[int row, int column] => ref Values[column * stride + row];

    public Panel this[Range down, Range across]
    {
        [MethodImpl(Inline)]
        get
        {
            (int top, int height) = down.GetOffsetAndLength(rows);
            (int left, int width) = across.GetOffsetAndLength(columns);
            Span<double> fromCorner = height == 0 || width == 0 ? [] : Values[(left * stride + top)..];
            return new(fromCorner, height, width, stride);
        }
    }

    public Span<double> Column(int column) => rows == 0 ? [] : Values.Slice(column * stride, rows);

    [MethodImpl(Inline)]
    public void Clear()
    {
        for (int j = 0; j < columns; j++)
            Column(j).Clear();
    }

    public void CopyTo(Panel destination)
    {
        for (int j = 0; j < columns; j++)
            Column(j).CopyTo(destination.Column(j));
    }

    [MethodImpl(Hot)]
    public void CopyTransposed(Panel destination)
    {
        for (int j = 0; j < columns; j++)
        {
            ReadOnlySpan<double> column = Column(j);
            for (int i = 0; i < column.Length; i++)
                destination[j, i] = column[i];
        }
    }

    /// <summary>Copies the lower triangle of a square over the upper, in strips whose rows stay in the cache.</summary>
    [MethodImpl(Hot)]
    public void Mirror()
    {
        const int Strip = 32;
        ref double origin = ref MemoryMarshal.GetReference(this[..columns, ..].Values);
        for (nint first = 0; first < columns; first += Strip)
        {
            for (nint i = first + 1; i < columns; i++)
            {
                ref double column = ref Unsafe.Add(ref origin, i * stride);
                ref double row = ref Unsafe.Add(ref origin, i);
                nint end = Math.Min(first + Strip, i);
                nint alongRow = first * stride;
                for (nint j = first; j < end; j++)
                {
                    Unsafe.Add(ref column, j) = Unsafe.Add(ref row, alongRow);
                    alongRow += stride;
                }
            }
        }
    }
}
