using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// Coordinates for a correlation matrix: entry (i, j), j &lt; i, is replaced by the partial correlation of variables i
/// and j given those before j. These range freely over (−1, 1), and are independent under an LKJ prior. Correlations
/// with the first variable are their own coordinates, and any entry can be made so by reordering the variables.
/// </summary>
internal sealed class CorrelationChart
{
    private readonly int _first,
        _order;

    // For each entry in the declared order, its row and column once the variables are reordered.
    private readonly (int Row, int Column)[] _entries;

    /// <param name="first">Where the matrix's entries start in the vectors that the methods take.</param>
    /// <param name="order">The matrix's number of rows.</param>
    /// <param name="leading">The entry that must be its own coordinate; out of range for none.</param>
    public CorrelationChart(int first, int order, int leading)
    {
        (_first, _order) = (first, order);
        (int Row, int Column)[] declared = [.. Entries(order)];
        int front = leading >= 0 && leading < declared.Length ? declared[leading].Column : 0;
        int Place(int variable) =>
            variable == front ? 0
            : variable == 0 ? front
            : variable;
        _entries =
        [
            .. declared.Select(e => (Math.Max(Place(e.Row), Place(e.Column)), Math.Min(Place(e.Row), Place(e.Column)))),
        ];
    }

    public int Count => _entries.Length;

    /// <summary>The entries under the diagonal, in the order that they are declared.</summary>
    public static IEnumerable<(int Row, int Column)> Entries(int order) =>
        Enumerable.Range(0, order).SelectMany(row => Enumerable.Range(0, row).Select(column => (row, column)));

    /// <summary>The correlation matrix with the given entries.</summary>
    public static double[,] Matrix(int order, ReadOnlySpan<double> values) =>
        Matrix(order, [.. Entries(order)], values);

    public bool IsPartial(int index) =>
        index >= _first && index < _first + Count && _entries[index - _first].Column > 0;

    /// <summary>Under LKJ(η), a partial correlation given j variables is as a 2 × 2 LKJ(η + (order − 2 − j)/2).</summary>
    public Prior[] PartialPriors(double eta) =>
        [.. _entries.Select(entry => Prior.Lkj(eta + (_order - 2 - entry.Column) / 2.0))];

    /// <summary>Replaces partial correlations by correlations: R = LLᵀ.</summary>
    public void FromPartial(double[] values)
    {
        double[,] l = Root(Matrix(_order, _entries, values.AsSpan(_first)));
        for (int e = 0; e < Count; e++)
            values[_first + e] = l.Row(_entries[e].Row).Dot(l.Row(_entries[e].Column));
    }

    /// <summary>The inverse of <see cref="FromPartial"/>.</summary>
    public void ToPartial(double[] values)
    {
        double[,] l = Matrix(_order, _entries, values.AsSpan(_first)).Root()!;
        for (int e = 0; e < Count; e++)
        {
            double[] rest = l.Row(_entries[e].Row)[_entries[e].Column..];
            values[_first + e] = rest[0] / Math.Sqrt(rest.Dot(rest));
        }
    }

    /// <summary>Fills this matrix's block with the derivatives of the correlations in the partial ones.</summary>
    public void Differentiate(double[] partials, double[,] jacobian)
    {
        double[,] z = Matrix(_order, _entries, partials.AsSpan(_first)),
            l = Root(z);
        for (int c = 0; c < Count; c++)
        {
            // zᵢⱼ moves only row i of L: entry j in proportion, and the later ones through their factor √(1 − zᵢⱼ²).
            (int i, int j) = _entries[c];
            double[] rest = l.Row(i)[j..];
            double[] change = SmallMatrix.Vector(_order, k => k < j ? 0
                : k == j ? Math.Sqrt(rest.Dot(rest))
                : -l[i, k] * z[i, j] / (1 - z[i, j] * z[i, j]));
            for (int e = 0; e < Count; e++)
            {
                (int row, int column) = _entries[e];
                jacobian[_first + e, _first + c] =
                    row == i ? change.Dot(l.Row(column))
                    : column == i ? change.Dot(l.Row(row))
                    : 0;
            }
        }
    }

    private static double[,] Matrix(int order, (int Row, int Column)[] entries, ReadOnlySpan<double> values)
    {
        double[,] matrix = SmallMatrix.Of(order, (_, _) => 1);
        for (int e = 0; e < entries.Length; e++)
            matrix[entries[e].Row, entries[e].Column] = matrix[entries[e].Column, entries[e].Row] = values[e];
        return matrix;
    }

    /// <summary>Each row of L has unit length, and entry j takes the share zᵢⱼ of what the earlier ones leave.</summary>
    private double[,] Root(double[,] z)
    {
        double[,] l = new double[_order, _order];
        for (int i = 0; i < _order; i++)
        {
            double rest = 1;
            for (int j = 0; j <= i; j++)
                (l[i, j], rest) = (z[i, j] * rest, rest * Math.Sqrt(1 - z[i, j] * z[i, j]));
        }

        return l;
    }
}
