using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// Coordinates for a correlation matrix: entry (i, j), j &lt; i, is replaced by the partial correlation of variables i
/// and j given those before j. These range freely over (−1, 1), and are independent under an LKJ prior. Correlations
/// with the first variable are their own coordinates.
/// </summary>
/// <param name="first">Where the matrix's entries start in the vectors that the methods take.</param>
/// <param name="order">The matrix's number of rows.</param>
internal sealed class CorrelationChart(int first, int order)
{
    private readonly (int Row, int Column)[] _entries = [.. Entries(order)];

    public int First => first;

    public int Count => _entries.Length;

    /// <summary>The entries under the diagonal, in the order that they are declared.</summary>
    public static IEnumerable<(int Row, int Column)> Entries(int order) =>
        Enumerable.Range(0, order).SelectMany(row => Enumerable.Range(0, row).Select(column => (row, column)));

    /// <summary>The correlation matrix with the given entries.</summary>
    public static double[,] Matrix(int order, ReadOnlySpan<double> values)
    {
        double[,] matrix = SmallMatrix.Identity(order);
        int next = 0;
        foreach ((int row, int column) in Entries(order))
        {
            matrix[row, column] = values[next];
            matrix[column, row] = values[next];
            next++;
        }

        return matrix;
    }

    public bool IsPartial(int index) => index >= first && index < first + Count && _entries[index - first].Column > 0;

    /// <summary>Under LKJ(η), a partial correlation given j variables is as a 2 × 2 LKJ(η + (order − 2 − j)/2).</summary>
    public Prior[] PartialPriors(double eta) =>
        [.. _entries.Select(entry => Prior.Lkj(eta + (order - 2 - entry.Column) / 2.0))];

    /// <summary>Replaces partial correlations by correlations: R = LLᵀ.</summary>
    [MethodImpl(Hot)]
    public void FromPartial(Span<double> values)
    {
        Span<double> l = new double[order * order];
        RootFromPartials(values, l);
        for (int e = 0; e < Count; e++)
        {
            (int row, int column) = _entries[e];
            values[first + e] = Dot(Row(l, row), Row(l, column));
        }
    }

    /// <summary>The inverse of <see cref="FromPartial"/>.</summary>
    public void ToPartial(double[] values)
    {
        double[,] l = Matrix(order, values.AsSpan(first)).Root()!;
        for (int e = 0; e < Count; e++)
        {
            ReadOnlySpan<double> rest = l.RowSpan(_entries[e].Row)[_entries[e].Column..];
            values[first + e] = rest[0] / Math.Sqrt(Dot(rest, rest));
        }
    }

    /// <summary>Fills this matrix's block with the derivatives of the correlations in the partial ones.</summary>
    public void Differentiate(double[] partials, double[,] jacobian)
    {
        Span<double> l = new double[order * order];
        Span<double> change = new double[order];
        RootFromPartials(partials, l);
        for (int c = 0; c < Count; c++)
        {
            // zᵢⱼ moves only row i of L: entry j in proportion, and the later ones through their factor √(1 − zᵢⱼ²).
            (int i, int j) = _entries[c];
            double z = partials[first + c];
            Span<double> moved = Row(l, i);
            change.Clear();
            change[j] = Math.Sqrt(Dot(moved[j..], moved[j..]));
            for (int k = j + 1; k <= i; k++)
                change[k] = -moved[k] * z / (1 - z * z);

            for (int e = 0; e < Count; e++)
            {
                (int row, int column) = _entries[e];
                int other = row == i ? column : row;
                jacobian[first + e, first + c] = row == i || column == i ? Dot(change, Row(l, other)) : 0;
            }
        }
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }

    private Span<double> Row(Span<double> matrix, int i) => matrix.Slice(i * order, order);

    /// <summary>Each row of L has unit length, and entry j takes the share zᵢⱼ of what the earlier ones leave.</summary>
    [MethodImpl(Hot)]
    private void RootFromPartials(ReadOnlySpan<double> partials, Span<double> destination)
    {
        int next = first;
        for (int i = 0; i < order; i++)
        {
            double rest = 1;
            for (int j = 0; j < i; j++)
            {
                double z = partials[next++];
                destination[i * order + j] = z * rest;
                rest *= Math.Sqrt(1 - z * z);
            }

            destination[i * order + i] = rest;
        }
    }
}
