using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>
/// Where a symmetric matrix may be non-zero: its lower triangle in compressed columns, rows ascending, with the whole
/// diagonal. A matrix on the pattern is an array of <see cref="Count"/> values.
/// </summary>
internal sealed class SymmetricPattern(int[] starts, int[] rows)
{
    public int Size => starts.Length - 1;

    public int Count => rows.Length;

    /// <summary>Where each column starts, which is also where its diagonal entry is.</summary>
    public ReadOnlySpan<int> Starts => starts;

    public ReadOnlySpan<int> Rows => rows;

    public ReadOnlySpan<int> RowsOf(int column) => rows.AsSpan(starts[column]..starts[column + 1]);

    /// <summary>Each value's row and column.</summary>
    public (int Row, int Column)[] Entries() => [.. Map((row, _) => row).Zip(Map((_, column) => column))];

    /// <summary>The position of entry (i, j), or of (j, i), among the values.</summary>
    public int PositionOf(int i, int j) =>
        Find(i, j) is >= 0 and int found ? found : throw new ArgumentException($"({i}, {j}) is outside the pattern");

    /// <summary>The same, but −1 for an entry outside the pattern.</summary>
    public int Find(int i, int j)
    {
        int row = Math.Max(i, j);
        int column = Math.Min(i, j);
        ReadOnlySpan<int> present = RowsOf(column);
        bool isFull = present.Length == Size - column;
        int found = isFull ? row - column : present.BinarySearch(row);
        return found >= 0 ? starts[column] + found : -1;
    }

    /// <summary>Doubles the off-diagonal values of Σ, so that tr(ΣA) is a plain dot product with the values of A.</summary>
    public void Fold(Span<double> values)
    {
        foreach (ref double value in values)
            value *= 2;
        foreach (int diagonal in Starts[..^1])
            values[diagonal] /= 2;
    }

    /// <summary>xᵀAy.</summary>
    [MethodImpl(Hot)]
    public double Form(ReadOnlySpan<double> values, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int j = 0; j < Size; j++)
        {
            // Column j with x and with y. The diagonal counts once.
            double withX = 0;
            double withY = values[starts[j]] * y[j];
            for (int p = starts[j] + 1; p < starts[j + 1]; p++)
            {
                withX += values[p] * x[rows[p]];
                withY += values[p] * y[rows[p]];
            }

            sum += withX * y[j] + withY * x[j];
        }

        return sum;
    }

    /// <summary>Ax.</summary>
    public double[] Times(ReadOnlySpan<double> values, ReadOnlySpan<double> x)
    {
        double[] product = new double[Size];
        AddProduct(1, values, x, product);
        return product;
    }

    /// <summary>destination += scale · Ax.</summary>
    [MethodImpl(Hot)]
    public void AddProduct(double scale, ReadOnlySpan<double> values, ReadOnlySpan<double> x, Span<double> destination)
    {
        for (int j = 0; j < Size; j++)
        {
            ReadOnlySpan<int> below = RowsOf(j)[1..];
            ReadOnlySpan<double> column = values.Slice(starts[j] + 1, below.Length);
            double own = scale * x[j];
            double sum = values[starts[j]] * x[j];
            for (int p = 0; p < below.Length; p++)
            {
                destination[below[p]] += column[p] * own;
                sum += column[p] * x[below[p]];
            }

            destination[j] += scale * sum;
        }
    }

    /// <summary>For each value in turn, the result of <c>locate(row, column)</c>.</summary>
    public int[] Map(Func<int, int, int> locate)
    {
        int[] result = new int[Count];
        for (int j = 0; j < Size; j++)
        {
            for (int p = starts[j]; p < starts[j + 1]; p++)
                result[p] = locate(rows[p], j);
        }

        return result;
    }
}
