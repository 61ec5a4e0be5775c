using System.Runtime.CompilerServices;

namespace Elgm.Models;

/// <summary>
/// One column of values x, tied to the positions of a vector that it multiplies. Within a segment the positions do not
/// change, so the work on rows is plain vector arithmetic and only the segments' totals are scattered.
/// </summary>
internal sealed class ScatteredColumn
{
    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, RowOrder.BlockRows)];

    private readonly ReadOnlyMemory<double> _values;
    private readonly int[] _constant;

    // The positions that differ from segment to segment, end to end, and where each segment's start. There are no starts
    // if each segment has one position, or all have none.
    private readonly int[] _varying;
    private readonly int[] _starts;

    /// <param name="values">The column; empty for ones.</param>
    /// <param name="targets">Arranged slots, whose columns are the positions.</param>
    public ScatteredColumn(ReadOnlyMemory<double> values, IReadOnlyCollection<Slot> targets)
    {
        _values = values;
        _constant = [.. targets.Where(target => target.Index.IsEmpty).Select(target => target.First)];
        (_varying, _starts) = Interleave([.. targets.Where(target => !target.Index.IsEmpty)]);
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
        GatherBySegment(block.FirstSegment, shared, source, totals);
        scratch.Simd.AddScaledBySegment(block.Lengths, totals, ValuesIn(_values, block), byRow);
    }

    /// <summary>destination[position] += xᵢ · byRow[i], for each row i and each of its positions.</summary>
    [MethodImpl(Hot)]
    public void Scatter(RowBlock block, ReadOnlySpan<double> byRow, BlockScratch scratch, Span<double> destination)
    {
        ReadOnlySpan<double> x = ValuesIn(_values, block);
        Span<double> totals = scratch.BySegment.AsSpan(0, block.Lengths.Length);
        if (_varying.Length > 0)
        {
            scratch.Simd.DotBySegment(block.Lengths, x, byRow, totals);
            ScatterBySegment(block.FirstSegment, totals, destination);
        }

        if (_constant.Length == 0)
            return;
        double shared = _varying.Length > 0 ? scratch.Simd.Dot(totals, Ones) : scratch.Simd.Dot(x, byRow);
        foreach (int position in _constant)
            destination[position] += shared;
    }

    /// <summary>
    /// The slots' positions, segment by segment. Neighbouring segments mostly share a slot's position, so a loop down
    /// one slot would wait on each of its own stores.
    /// </summary>
    [MethodImpl(Hot)]
    private static (int[] Positions, int[] Starts) Interleave(Slot[] slots)
    {
        if (slots.Length == 0)
            return ([], []);
        if (slots is [var only] && !only.Index.Span.Contains(Slot.None))
            return (Array.ConvertAll(only.Index.ToArray(), level => only.First + level), []);

        int segments = slots[0].Index.Length;
        int[] starts = new int[segments + 1];
        int[] positions = new int[slots.Sum(slot => segments - slot.Index.Span.Count(Slot.None))];
        int count = 0;
        for (int s = 0; s < segments; s++)
        {
            foreach (ref readonly Slot slot in slots.AsSpan())
            {
                int level = slot.Index.Span[s];
                if (level >= 0)
                    positions[count++] = slot.First + level;
            }

            starts[s + 1] = count;
        }

        return (positions, starts);
    }

    [MethodImpl(Inline)]
    private void GatherBySegment(int firstSegment, double shared, ReadOnlySpan<double> source, Span<double> totals)
    {
        if (_starts.Length == 0)
        {
            ReadOnlySpan<int> positions = _varying.AsSpan(firstSegment, totals.Length);
            for (int s = 0; s < totals.Length; s++)
                totals[s] = shared + source[positions[s]];
            return;
        }

        ReadOnlySpan<int> starts = _starts.AsSpan(firstSegment, totals.Length + 1);
        for (int s = 0; s < totals.Length; s++)
        {
            double total = shared;
            foreach (int position in _varying.AsSpan(starts[s]..starts[s + 1]))
                total += source[position];
            totals[s] = total;
        }
    }

    [MethodImpl(Inline)]
    private void ScatterBySegment(int firstSegment, ReadOnlySpan<double> totals, Span<double> destination)
    {
        if (_starts.Length == 0)
        {
            ReadOnlySpan<int> positions = _varying.AsSpan(firstSegment, totals.Length);
            for (int s = 0; s < totals.Length; s++)
                destination[positions[s]] += totals[s];
            return;
        }

        ReadOnlySpan<int> starts = _starts.AsSpan(firstSegment, totals.Length + 1);
        for (int s = 0; s < totals.Length; s++)
        {
            double total = totals[s];
            foreach (int position in _varying.AsSpan(starts[s]..starts[s + 1]))
                destination[position] += total;
        }
    }
}
