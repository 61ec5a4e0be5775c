using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// ZᵀCY for a diagonal C, added into a symmetric matrix on a given pattern, and its adjoint diag(ZΣYᵀ). Y is Z itself
/// or another predictor's design, in which case the transpose counts too and the adjoint is doubled, as a folded Σ is.
/// </summary>
internal sealed class CrossProduct(DesignMatrix z, DesignMatrix y, SymmetricPattern pattern)
{
    private readonly Products[] _products = PairColumns(z, y, pattern);
    private readonly ISlotProduct[] _parts = z == y ? [.. PartsOf(z, pattern)] : [];

    /// <summary>Adds the entries that ZᵀCY can reach.</summary>
    [MethodImpl(Hot)]
    public static void Declare(DesignMatrix z, DesignMatrix y, PatternBuilder builder)
    {
        if (z == y && z.RowwiseSlots.Length > 0)
            RowwiseProduct.Declare(z.RowwiseSlots, z.Order, builder);
        HashSet<Slot> rowwise = z == y ? [.. z.RowwiseSlots] : [];
        foreach ((Slot left, Slot right) in Pairs(z.Slots, y.Slots))
        {
            if (rowwise.Contains(left) && rowwise.Contains(right))
                continue;
            bool isConstant = left.Index.IsEmpty && right.Index.IsEmpty;
            int segments = isConstant ? 1 : z.Order.Segments;
            for (int s = 0; s < segments; s++)
            {
                int i = left.ColumnAt(s);
                int j = right.ColumnAt(s);
                if (i >= 0 && j >= 0)
                    builder.Add(i, j);
            }
        }
    }

    /// <summary>matrix += Zᵀ diag(c) Z, over the block's rows.</summary>
    [MethodImpl(Hot)]
    public void Add(RowBlock block, ReadOnlySpan<double> c, BlockScratch scratch, Span<double> matrix)
    {
        foreach ((ReadOnlyMemory<double> left, ScatteredColumn[] rights) in _products)
        {
            ReadOnlySpan<double> weights = c;
            if (!left.IsEmpty)
            {
                scratch.Simd.Multiply(ScatteredColumn.ValuesIn(left, block), c, scratch.ByRow);
                weights = scratch.ByRow;
            }

            foreach (ScatteredColumn right in rights)
                right.Scatter(block, weights, scratch, matrix);
        }

        foreach (ISlotProduct part in _parts)
            part.Add(block, c, scratch, matrix);
    }

    /// <summary>variances ← diag(ZΣZᵀ) on the block's rows and zero after them, for a Σ that has been folded.</summary>
    [MethodImpl(Hot)]
    public void Variances(RowBlock block, ReadOnlySpan<double> folded, BlockScratch scratch, Span<double> variances)
    {
        variances.Clear();
        foreach ((ReadOnlyMemory<double> left, ScatteredColumn[] rights) in _products)
        {
            Array.Clear(scratch.ByRow);
            foreach (ScatteredColumn right in rights)
                right.Gather(block, folded, scratch, scratch.ByRow);
            scratch.Simd.AddProduct(ScatteredColumn.ValuesIn(left, block), scratch.ByRow, variances);
        }

        foreach (ISlotProduct part in _parts)
            part.AddVariances(block, folded, scratch, variances);
    }

    private static IEnumerable<ISlotProduct> PartsOf(DesignMatrix z, SymmetricPattern pattern)
    {
        if (z.DenseSlots.Length > 0)
            yield return new DenseProduct(z.DenseSlots, pattern);
        if (z.RowwiseSlots.Length > 0)
            yield return RowwiseProduct.Of(z.RowwiseSlots, z.Order, pattern);
    }

    /// <summary>The general method, for every pair of slots that no part has.</summary>
    private static Products[] PairColumns(DesignMatrix z, DesignMatrix y, SymmetricPattern pattern)
    {
        HashSet<Slot>[] parts =
            z == y
                ?
                [
                    [.. z.DenseSlots],
                    [.. z.RowwiseSlots],
                ]
                : [];
        bool IsLeftOver((Slot Left, Slot Right) pair) =>
            !Array.Exists(parts, part => part.Contains(pair.Left) && part.Contains(pair.Right));

        List<Products> products = [];
        foreach ((int a, Slot[] left) in z.Bundles.Index())
        {
            List<ScatteredColumn> rights = [];
            foreach (Slot[] right in y.Bundles.Skip(z == y ? a : 0))
            {
                IEnumerable<(Slot Left, Slot Right)> pairs = Pairs(left, right).Where(IsLeftOver);
                Slot[] positions = [.. pairs.Select(own => Locate(own.Left, own.Right, z.Order, pattern))];
                if (positions.Length > 0)
                    rights.Add(new ScatteredColumn(right[0].Values, positions));
            }

            if (rights.Count > 0)
                products.Add(new Products(left[0].Values, [.. rights]));
        }

        return [.. products];
    }

    /// <summary>Every pair of slots, each once.</summary>
    private static IEnumerable<(Slot Left, Slot Right)> Pairs(Slot[] left, Slot[] right)
    {
        for (int a = 0; a < left.Length; a++)
        {
            for (int b = left == right ? a : 0; b < right.Length; b++)
                yield return (left[a], right[b]);
        }
    }

    /// <summary>A slot whose columns are the positions, in the pattern, of the two slots' product.</summary>
    [MethodImpl(Hot)]
    private static Slot Locate(Slot left, Slot right, RowOrder order, SymmetricPattern pattern)
    {
        if (left.Index.IsEmpty && right.Index.IsEmpty)
            return new Slot(pattern.PositionOf(left.First, right.First));
        int[] positions = new int[order.Segments];
        for (int s = 0; s < positions.Length; s++)
        {
            int i = left.ColumnAt(s);
            int j = right.ColumnAt(s);
            positions[s] = i < 0 || j < 0 ? Slot.None : pattern.PositionOf(i, j);
        }

        return new Slot(0, positions);
    }

    /// <summary>One column of Z times those of Y: each of these is scattered over rows weighted by the first.</summary>
    private readonly record struct Products(ReadOnlyMemory<double> Left, ScatteredColumn[] Rights);
}
