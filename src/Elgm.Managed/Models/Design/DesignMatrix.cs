using System.Runtime.CompilerServices;

namespace Elgm.Models;

/// <summary>Z and the offset of one predictor η = Zw + offset, applied a block of rows at a time.</summary>
internal sealed class DesignMatrix
{
    private readonly ReadOnlyMemory<double> _offset;
    private readonly ScatteredColumn[] _columns;

    /// <param name="order">The rows.</param>
    /// <param name="slots">Slots arranged in that order.</param>
    /// <param name="offset">Arranged too; empty for none.</param>
    public DesignMatrix(RowOrder order, IEnumerable<Slot> slots, ReadOnlyMemory<double> offset = default)
    {
        Order = order;
        _offset = offset;
        Bundles = [.. slots.GroupBy(slot => slot.Values, (_, bundle) => bundle.ToArray())];
        Slots = [.. Bundles.SelectMany(bundle => bundle)];
        _columns = [.. Bundles.Select(bundle => new ScatteredColumn(bundle[0].Values, bundle))];
    }

    public RowOrder Order { get; }

    /// <summary>The slots, bundled by the column of values that they share.</summary>
    public IReadOnlyList<Slot[]> Bundles { get; }

    /// <summary>The slots, one bundle after another.</summary>
    public Slot[] Slots { get; }

    /// <summary>The slots whose products with each other are a <see cref="DenseProduct"/>.</summary>
    public Slot[] DenseSlots => field ??= DenseProduct.Choose(Slots);

    /// <summary>Those whose products are a <see cref="RowwiseProduct"/>.</summary>
    public Slot[] RowwiseSlots => field ??= RowwiseProduct.Choose(Slots.Except(DenseSlots), Order);

    /// <summary>eta ← Zw + offset on the block's rows, and zero after them.</summary>
    [MethodImpl(Hot)]
    public void Predict(RowBlock block, ReadOnlySpan<double> w, BlockScratch scratch, Span<double> eta)
    {
        eta.Clear();
        if (!_offset.IsEmpty)
            ScatteredColumn.ValuesIn(_offset, block).CopyTo(eta);
        foreach (ScatteredColumn column in _columns)
            column.Gather(block, w, scratch, eta);
    }

    /// <summary>destination += Zᵀ byRow, over the block's rows.</summary>
    [MethodImpl(Hot)]
    public void AddTransposed(
        RowBlock block,
        ReadOnlySpan<double> byRow,
        BlockScratch scratch,
        Span<double> destination
    )
    {
        foreach (ScatteredColumn column in _columns)
            column.Scatter(block, byRow, scratch, destination);
    }

    /// <summary>eta ← Zw + offset on every row.</summary>
    public void Predict(ReadOnlySpan<double> w, BlockScratch scratch, Span<double> eta)
    {
        for (int b = 0; b < Order.Blocks; b++)
        {
            RowBlock block = Order.Block(b);
            Predict(block, w, scratch, eta.Slice(block.FirstRow, block.Rows));
        }
    }

    /// <summary>destination ← Zᵀ byRow, over every row.</summary>
    public void Transposed(ReadOnlySpan<double> byRow, BlockScratch scratch, Span<double> destination)
    {
        destination.Clear();
        for (int b = 0; b < Order.Blocks; b++)
        {
            RowBlock block = Order.Block(b);
            AddTransposed(block, byRow[block.FirstRow..], scratch, destination);
        }
    }
}
