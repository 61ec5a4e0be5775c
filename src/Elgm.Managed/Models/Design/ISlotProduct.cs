namespace Elgm.Models;

/// <summary>The part of a <see cref="CrossProduct"/> that comes from all pairs among some slots, by a method that suits them.</summary>
internal interface ISlotProduct
{
    /// <inheritdoc cref="CrossProduct.Add"/>
    void Add(RowBlock block, ReadOnlySpan<double> c, BlockScratch scratch, Span<double> matrix);

    /// <summary>variances += diag(ZΣZᵀ) on the block's rows, for a Σ that has been folded.</summary>
    void AddVariances(RowBlock block, ReadOnlySpan<double> folded, BlockScratch scratch, Span<double> variances);
}
