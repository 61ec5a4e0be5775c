using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// Finds the fixed effects that cancel from a likelihood which compares rows only within strata: those that are
/// constant in every stratum, alone or in a combination with others.
/// </summary>
internal static class StrataAliasing
{
    // Sums of products keep about 15 digits, and what an exact combination leaves of them is far below this.
    private const double LeastShare = 1e-10;

    public static IEnumerable<string> Warnings(
        ResponseStructure response,
        RowOrder order,
        FixedEffects effects,
        Simd simd
    )
    {
        if (response.Strata.IsEmpty || effects.Columns == 0)
            return [];

        double[,] gram = GramWithin(response.Strata.Span, new DesignMatrix(order, effects.Slots), effects.Columns);
        var root = new PivotedRoot(gram, [.. Enumerable.Range(0, effects.Columns)], LeastShare, simd);
        string[] names = [.. root.Skipped.Select(skipped => effects.Names[skipped.Column]).Except(effects.Aliased)];
        if (names.Length == 0)
            return [];
        return
        [
            "aliased columns, each constant within the strata or a combination of others there: "
                + $"{Wording.List(names)}. "
                + "The prior alone separates their coefficients",
        ];
    }

    /// <summary>Σ ddᵀ, where d is a row less the first of its stratum. A constant column leaves exact zeros.</summary>
    [MethodImpl(Hot)]
    private static double[,] GramWithin(ReadOnlySpan<int> strata, DesignMatrix x, int columns)
    {
        var rows = SparseRows.Of(x, Permutation.Invert(x.Order.Target.ToArray()));
        int[] firstRows = new int[strata.Length];
        for (int row = strata.Length - 1; row >= 0; row--)
            firstRows[strata[row]] = row;

        double[,] gram = new double[columns, columns];
        double[] difference = new double[columns];
        var changed = new (int Column, double Value)[2 * x.Slots.Length];
        for (int row = 0; row < strata.Length; row++)
        {
            int first = firstRows[strata[row]];
            rows.AddTo(row, 1, difference);
            rows.AddTo(first, -1, difference);
            int count = TakeNonZeros(difference, rows.Columns(row), changed);
            count += TakeNonZeros(difference, rows.Columns(first), changed.AsSpan(count));
            foreach ((int i, double left) in changed.AsSpan(0, count))
            {
                foreach ((int j, double right) in changed.AsSpan(0, count))
                    gram[i, j] += left * right;
            }
        }

        return gram;
    }

    /// <summary>Moves a vector's non-zeros at some columns into a list, and gives their number.</summary>
    [MethodImpl(Inline)]
    private static int TakeNonZeros(double[] vector, ReadOnlySpan<int> columns, Span<(int, double)> destination)
    {
        int count = 0;
        foreach (int column in columns)
        {
            if (column == Slot.None || vector[column] == 0)
                continue;
            destination[count++] = (column, vector[column]);
            vector[column] = 0;
        }

        return count;
    }
}
