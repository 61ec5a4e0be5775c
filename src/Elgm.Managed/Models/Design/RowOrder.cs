using System.Runtime.CompilerServices;
using Elgm.Execution;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The rows as a fit works on them: sorted so that those with the same indices form a run, and with identical rows
/// merged. They are cut into blocks that fit the cache, and a segment is the part of a run within one block.
/// </summary>
internal sealed class RowOrder
{
    /// <summary>A handful of buffers of this many doubles stay in the first-level cache.</summary>
    public const int BlockRows = 512;

    private readonly SortedRows _sorted;
    private readonly SegmentTable _segments;
    private readonly bool _isIdentity;
    private readonly Dictionary<ReadOnlyMemory<double>, ReadOnlyMemory<double>> _gatheredValues = [];
    private readonly Dictionary<ReadOnlyMemory<int>, ReadOnlyMemory<int>> _gatheredIndices = [];

    private RowOrder(SortedRows sorted, SegmentTable segments, bool isIdentity, DesignSums sums)
    {
        _sorted = sorted;
        _segments = segments;
        _isIdentity = isIdentity;
        Sums = sums;
    }

    /// <summary>The number of rows after merging.</summary>
    public int Rows => _sorted.Source.Length;

    /// <summary>Completes a sum over these rows with those of the other shards.</summary>
    public DesignSums Sums { get; }

    /// <summary>The data's rows, in every shard.</summary>
    public double Observations => Sums.Complete(Target.Length);

    public int Blocks => _segments.FirstOfBlock.Length - 1;

    public int Segments => _segments.Lengths.Length;

    /// <summary>For each of the data's rows, the row that stands for it here.</summary>
    public ReadOnlySpan<int> Target => _sorted.Target;

    /// <summary>How many of the data's rows each row stands for, padded as <see cref="Sum"/> is.</summary>
    public double[] Counts => field ??= Count();

    /// <summary>Sorts by the slots' indices, and may merge the rows that agree in every slot.</summary>
    public static RowOrder Of(int rows, IReadOnlyList<Slot> slots, bool merge, DesignSums? sums = null)
    {
        var sorted = SortedRows.Of(rows, slots, merge);
        return new RowOrder(sorted, CutIntoSegments(sorted), sorted.IsIdentity(), sums ?? DesignSums.Whole);
    }

    public RowBlock Block(int block)
    {
        int firstRow = block * BlockRows;
        int firstSegment = _segments.FirstOfBlock[block];
        ReadOnlySpan<int> lengths = _segments.Lengths.AsSpan(firstSegment.._segments.FirstOfBlock[block + 1]);
        return new RowBlock(firstRow, Math.Min(BlockRows, Rows - firstRow), firstSegment, lengths);
    }

    /// <summary>A slot with its values by row of this order, and its index by segment.</summary>
    public Slot Arrange(Slot slot)
    {
        ReadOnlyMemory<int> index = Gather(slot.Index, _segments.Source, _gatheredIndices);
        if (slot.Skipped != 0)
            index = Array.ConvertAll(index.ToArray(), level => Math.Max(level - slot.Skipped, Slot.None));
        return new Slot(slot.First, index, Arrange(slot.Values));
    }

    /// <summary>A column in this order; the caller's own memory where the order is already theirs.</summary>
    public ReadOnlyMemory<double> Arrange(ReadOnlyMemory<double> values) =>
        _isIdentity ? values : Gather(values, _sorted.Source.Span, _gatheredValues);

    /// <summary>A column summed over merged rows, and padded with zeros for the widest vector.</summary>
    [MethodImpl(Hot)]
    public double[] Sum(ReadOnlySpan<double> values)
    {
        double[] sums = LongArray.Zeros<double>(Rows + Simd.MostLanes);
        ReadOnlySpan<int> target = Target;
        for (int i = 0; i < target.Length; i++)
            sums[target[i]] += values[i];
        return sums;
    }

    private static SegmentTable CutIntoSegments(SortedRows sorted)
    {
        // A loop over runs this short on average mostly waits on its branches, and then each row is a segment.
        const int ShortRun = 3;
        ReadOnlySpan<int> source = sorted.Source.Span;
        bool isByRow = source.Length < (long)ShortRun * (sorted.RunStarts.Length - 1);
        int blocks = (source.Length + BlockRows - 1) / BlockRows;
        int[] firstOfBlock = new int[blocks + 1];
        List<int> lengths = [];
        List<int> sources = [];
        int run = 0;
        int row = 0;
        while (row < source.Length)
        {
            int block = row / BlockRows;
            int runEnd = sorted.RunStarts[run + 1];
            int end = isByRow ? row + 1 : Math.Min(runEnd, (block + 1) * BlockRows);
            lengths.Add(end - row);
            sources.Add(source[row]);
            firstOfBlock[block + 1] = lengths.Count;
            row = end;
            if (end == runEnd)
                run++;
        }

        return new SegmentTable([.. lengths], [.. sources], firstOfBlock);
    }

    /// <summary>Slots that shared a column still share it afterwards.</summary>
    [MethodImpl(Hot)]
    private static ReadOnlyMemory<T> Gather<T>(
        ReadOnlyMemory<T> column,
        ReadOnlySpan<int> rows,
        Dictionary<ReadOnlyMemory<T>, ReadOnlyMemory<T>> done
    )
        where T : unmanaged
    {
        if (column.IsEmpty)
            return default;
        if (done.TryGetValue(column, out ReadOnlyMemory<T> known))
            return known;
        ReadOnlySpan<T> values = column.Span;
        T[] gathered = LongArray.Unset<T>(rows.Length);
        for (int k = 0; k < rows.Length; k++)
            gathered[k] = values[rows[k]];
        done[column] = gathered;
        return gathered;
    }

    [MethodImpl(Hot)]
    private double[] Count()
    {
        double[] counts = LongArray.Zeros<double>(Rows + Simd.MostLanes);
        foreach (int row in Target)
            counts[row]++;
        return counts;
    }

    /// <param name="Lengths">Each segment's number of rows.</param>
    /// <param name="Source">For each segment, a row of the data that has its indices.</param>
    /// <param name="FirstOfBlock">Each block's first segment, and then the number of segments.</param>
    private sealed record SegmentTable(int[] Lengths, int[] Source, int[] FirstOfBlock);
}
