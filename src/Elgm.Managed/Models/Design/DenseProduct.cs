using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The products among many plain covariates X, by matrix multiplication.</summary>
internal sealed class DenseProduct(Slot[] slots, SymmetricPattern pattern) : ISlotProduct
{
    // Fewer columns than this stay in the nearest cache, where a dot product for each pair is as quick.
    private const int FewestColumns = 20;

    // The columns of a triangular product that are formed at once.
    private const int Strip = 64;

    // The place in the pattern of each entry of the lower triangle, by columns.
    private readonly int[] _positions =
    [
        .. slots.SelectMany((right, j) => slots.Skip(j).Select(left => pattern.PositionOf(left.First, right.First))),
    ];

    /// <summary>The slots of a design that this method suits; perhaps none.</summary>
    public static Slot[] Choose(IEnumerable<Slot> all)
    {
        Slot[] plain = [.. all.Where(slot => slot.Index.IsEmpty)];
        return plain.Length >= FewestColumns ? plain : [];
    }

    [MethodImpl(Hot)]
    public void Add(RowBlock block, ReadOnlySpan<double> c, BlockScratch scratch, Span<double> matrix)
    {
        using IDisposable? confined = scratch.Backend.Confine();
        Panel square = scratch.Matrix(0, slots.Length, slots.Length);
        square.Clear();
        AddPart(block, c, sign: 1, scratch, square);
        AddPart(block, c, sign: -1, scratch, square);

        int entry = 0;
        for (int j = 0; j < slots.Length; j++)
        {
            foreach (double value in square.Column(j)[j..])
                matrix[_positions[entry++]] += value;
        }
    }

    [MethodImpl(Hot)]
    public void AddVariances(RowBlock block, ReadOnlySpan<double> folded, BlockScratch scratch, Span<double> variances)
    {
        using IDisposable? confined = scratch.Backend.Confine();
        Panel triangle = scratch.Matrix(0, slots.Length, slots.Length);
        Panel x = scratch.Matrix(1, block.Rows, slots.Length);
        int entry = 0;
        for (int j = 0; j < slots.Length; j++)
        {
            ScatteredColumn.ValuesIn(slots[j].Values, block).CopyTo(x.Column(j));
            triangle.Column(j)[..j].Clear();
            foreach (ref double value in triangle.Column(j)[j..])
                value = folded[_positions[entry++]];
        }

        // With T the lower triangle of the folded Σ, a row's variance is its row of XT times its row of X.
        for (int first = 0; first < slots.Length; first += Strip)
        {
            int end = Math.Min(first + Strip, slots.Length);
            Panel product = scratch.Matrix(2, block.Rows, end - first);
            Panel part = triangle[first.., first..end];
            scratch.Backend.Dense.Multiply(1, x[.., first..], false, part, false, product, accumulate: false);
            for (int j = first; j < end; j++)
                scratch.Simd.AddProduct(product.Column(j - first), x.Column(j), variances);
        }
    }

    /// <summary>square += ±AᵀA with A = √|c| X, over the rows where c has that sign.</summary>
    [MethodImpl(Hot)]
    private void AddPart(RowBlock block, ReadOnlySpan<double> c, int sign, BlockScratch scratch, Panel square)
    {
        Span<double> roots = scratch.Matrix(2, block.Rows, 1).Values;
        for (int i = 0; i < roots.Length; i++)
            roots[i] = Math.Sqrt(Math.Max(0, sign * c[i]));
        if (!roots.ContainsAnyExcept(0))
            return;

        Panel weighted = scratch.Matrix(1, block.Rows, slots.Length);
        for (int j = 0; j < slots.Length; j++)
            scratch.Simd.Multiply(roots, ScatteredColumn.ValuesIn(slots[j].Values, block), weighted.Column(j));
        scratch.Backend.Dense.AddGram(sign, weighted, square);
    }
}
