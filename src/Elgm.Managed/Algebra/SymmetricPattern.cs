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
    public int PositionOf(int i, int j)
    {
        int row = Math.Max(i, j);
        int column = Math.Min(i, j);
        ReadOnlySpan<int> present = RowsOf(column);
        bool isFull = present.Length == Size - column;
        int found = isFull ? row - column : present.BinarySearch(row);
        return found >= 0 ? starts[column] + found : throw new ArgumentException($"({i}, {j}) is outside the pattern");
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
        for (int j = 0; j < Size; j++)
        {
            for (int p = starts[j]; p < starts[j + 1]; p++)
            {
                product[rows[p]] += values[p] * x[j];
                if (rows[p] != j)
                    product[j] += values[p] * x[rows[p]];
            }
        }

        return product;
    }

    /// <summary>The pattern with index i renamed <c>newIndex[i]</c>.</summary>
    public SymmetricPattern Permute(int[] newIndex)
    {
        var builder = new PatternBuilder(Size);
        for (int j = 0; j < Size; j++)
        {
            foreach (int i in RowsOf(j))
                builder.Add(newIndex[i], newIndex[j]);
        }

        return builder.Build();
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
