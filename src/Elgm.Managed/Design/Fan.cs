using System.Runtime.CompilerServices;

namespace Elgm.Design;

/// <summary>
/// One column of values x, tied to the positions of a vector that it multiplies. Within a segment the positions do not
/// change, so the work on rows is plain vector arithmetic and only the segments' totals are scattered.
/// </summary>
internal sealed class Fan
{
    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, RowOrder.BlockRows)];

    private readonly ReadOnlyMemory<double> _values;
    private readonly int[] _constant;
    private readonly Slot[] _varying;

    /// <param name="values">The column; empty for ones.</param>
    /// <param name="targets">Arranged slots, whose columns are the positions.</param>
    public Fan(ReadOnlyMemory<double> values, IReadOnlyCollection<Slot> targets)
    {
        _values = values;
        _constant = [.. targets.Where(target => target.Index.IsEmpty).Select(target => target.First)];
        _varying = [.. targets.Where(target => !target.Index.IsEmpty)];
    }

    /// <summary>A column's values in a block, where empty stands for ones.</summary>
    public static ReadOnlySpan<double> ValuesIn(ReadOnlyMemory<double> column, RowBlock block) =>
        column.IsEmpty ? Ones.AsSpan(0, block.Rows) : column.Span.Slice(block.FirstRow, block.Rows);

    /// <summary>byRow[i] += xᵢ · Σ source[position], over row i's positions.</summary>
    [MethodImpl(Hot)]
    public void Gather(RowBlock block, ReadOnlySpan<double> source, BlockScratch scratch, Span<double> byRow)
    {
        double shared = 0;
        foreach (int position in _constant)
            shared += source[position];
        if (_varying.Length == 0)
        {
            scratch.Simd.AddScaled(shared, ValuesIn(_values, block), byRow);
            return;
        }

        Span<double> totals = scratch.BySegment.AsSpan(0, block.Lengths.Length);
        totals.Fill(shared);
        foreach (Slot slot in _varying)
        {
            ReadOnlySpan<int> index = slot.Index.Span.Slice(block.FirstSegment, totals.Length);
            ReadOnlySpan<double> from = source[slot.First..];
            for (int s = 0; s < index.Length; s++)
            {
                if (index[s] >= 0)
                    totals[s] += from[index[s]];
            }
        }

        scratch.Simd.AddScaledBySegment(block.Lengths, totals, ValuesIn(_values, block), byRow);
    }

    /// <summary>destination[position] += xᵢ · byRow[i], for each row i and each of its positions.</summary>
    [MethodImpl(Hot)]
    public void Scatter(RowBlock block, ReadOnlySpan<double> byRow, BlockScratch scratch, Span<double> destination)
    {
        ReadOnlySpan<double> x = ValuesIn(_values, block);
        Span<double> totals = scratch.BySegment.AsSpan(0, block.Lengths.Length);
        if (_varying.Length > 0)
            scratch.Simd.DotBySegment(block.Lengths, x, byRow, totals);
        foreach (Slot slot in _varying)
        {
            ReadOnlySpan<int> index = slot.Index.Span.Slice(block.FirstSegment, totals.Length);
            Span<double> to = destination[slot.First..];
            for (int s = 0; s < index.Length; s++)
            {
                if (index[s] >= 0)
                    to[index[s]] += totals[s];
            }
        }

        if (_constant.Length == 0)
            return;
        double shared = _varying.Length > 0 ? scratch.Simd.Dot(totals, Ones) : scratch.Simd.Dot(x, byRow);
        foreach (int position in _constant)
            destination[position] += shared;
    }
}
