using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// ZᵀCY for a diagonal C, added into a symmetric matrix on a given pattern, and its adjoint diag(ZΣYᵀ). Y is Z itself or
/// another predictor's design, in which case the transpose counts too and the adjoint is doubled, as a folded S is.
/// </summary>
internal sealed class CrossProduct
{
    // The product of two columns of values xₐ and x_b is a fan of x_b, applied to rows already weighted by xₐ.
    private readonly (ReadOnlyMemory<double> Values, ScatteredColumn[] Fans)[] _terms;

    public CrossProduct(DesignMatrix z, DesignMatrix y, SymmetricPattern pattern)
    {
        _terms =
        [
            .. z.Bundles.Select(
                (left, a) =>
                    (left[0].Values, y.Bundles.Skip(z == y ? a : 0).Select(right => Pair(left, right)).ToArray())
            ),
        ];

        ScatteredColumn Pair(Slot[] left, Slot[] right) =>
            new(
                right[0].Values,
                [.. Pairs(left, right).Select(pair => Locate(pair.Left, pair.Right, z.Order, pattern))]
            );
    }

    /// <summary>Adds the entries that ZᵀCY can reach.</summary>
    [MethodImpl(Hot)]
    public static void Declare(DesignMatrix z, DesignMatrix y, PatternBuilder builder)
    {
        Slot[] slots = [.. z.Bundles.SelectMany(bundle => bundle)];
        foreach ((Slot left, Slot right) in Pairs(slots, z == y ? slots : [.. y.Bundles.SelectMany(bundle => bundle)]))
        {
            for (int s = 0, count = left.Index.IsEmpty && right.Index.IsEmpty ? 1 : z.Order.Segments; s < count; s++)
            {
                if (left.ColumnAt(s) is var i and >= 0 && right.ColumnAt(s) is var j and >= 0)
                    builder.Add(i, j);
            }
        }
    }

    /// <summary>matrix += Zᵀ diag(c) Z, over the block's rows.</summary>
    [MethodImpl(Hot)]
    public void Add(RowBlock block, ReadOnlySpan<double> c, BlockScratch scratch, Span<double> matrix)
    {
        foreach ((ReadOnlyMemory<double> values, ScatteredColumn[] fans) in _terms)
        {
            if (!values.IsEmpty)
                scratch.Simd.Multiply(ScatteredColumn.ValuesIn(values, block), c, scratch.ByRow);
            foreach (ScatteredColumn fan in fans)
                fan.Scatter(block, values.IsEmpty ? c : scratch.ByRow, scratch, matrix);
        }
    }

    /// <summary>variances ← diag(ZΣZᵀ) on the block's rows and zero after them, for a Σ that has been folded.</summary>
    [MethodImpl(Hot)]
    public void Variances(RowBlock block, ReadOnlySpan<double> folded, BlockScratch scratch, Span<double> variances)
    {
        variances.Clear();
        foreach ((ReadOnlyMemory<double> values, ScatteredColumn[] fans) in _terms)
        {
            Array.Clear(scratch.ByRow);
            foreach (ScatteredColumn fan in fans)
                fan.Gather(block, folded, scratch, scratch.ByRow);
            scratch.Simd.AddProduct(ScatteredColumn.ValuesIn(values, block), scratch.ByRow, variances);
        }
    }

    /// <summary>Every pair of slots, each once.</summary>
    private static IEnumerable<(Slot Left, Slot Right)> Pairs(Slot[] left, Slot[] right) =>
        left.SelectMany((first, k) => right.Skip(left == right ? k : 0).Select(second => (first, second)));

    /// <summary>A slot whose columns are the positions, in the pattern, of the two slots' product.</summary>
    [MethodImpl(Hot)]
    private static Slot Locate(Slot left, Slot right, RowOrder order, SymmetricPattern pattern)
    {
        if (left.Index.IsEmpty && right.Index.IsEmpty)
            return new Slot(pattern.PositionOf(left.First, right.First));
        int[] positions = new int[order.Segments];
        for (int s = 0; s < positions.Length; s++)
        {
            (int i, int j) = (left.ColumnAt(s), right.ColumnAt(s));
            positions[s] = i < 0 || j < 0 ? Slot.None : pattern.PositionOf(i, j);
        }

        return new Slot(0, positions);
    }
}
