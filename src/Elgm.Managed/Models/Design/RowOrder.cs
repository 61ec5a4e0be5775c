using System.Numerics;
using System.Runtime.CompilerServices;
using Elgm.Data;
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

    private readonly ReadOnlyMemory<int> _source;
    private readonly int[] _target,
        _lengths,
        _segmentSource,
        _firstSegment;
    private readonly Dictionary<ReadOnlyMemory<double>, ReadOnlyMemory<double>> _gatheredValues = [];
    private readonly Dictionary<ReadOnlyMemory<int>, ReadOnlyMemory<int>> _gatheredIndices = [];
    private readonly bool _isIdentity;
    private double[]? _counts;

    private RowOrder(int[] source, int rows, int[] target, int[] runStarts)
    {
        (_source, _target) = (source.AsMemory(0, rows), target);
        _isIdentity = rows == target.Length && IsAscending(source);
        _firstSegment = new int[Blocks + 1];
        List<int> lengths = [],
            sources = [];
        for (int run = 0, row = 0; row < Rows; )
        {
            int block = row / BlockRows,
                end = Math.Min(runStarts[run + 1], (block + 1) * BlockRows);
            lengths.Add(end - row);
            sources.Add(source[row]);
            _firstSegment[block + 1] = lengths.Count;
            row = end;
            if (end == runStarts[run + 1])
                run++;
        }

        (_lengths, _segmentSource) = ([.. lengths], [.. sources]);
    }

    /// <summary>The number of rows after merging.</summary>
    public int Rows => _source.Length;

    /// <summary>The processes that each hold a share of the rows.</summary>
    public Ranks Shards { get; set; } = Ranks.One;

    /// <summary>The data's rows, in every shard.</summary>
    public double Observations => Shards.Total(_target.Length);

    public int Blocks => (Rows + BlockRows - 1) / BlockRows;

    public int Segments => _lengths.Length;

    /// <summary>For each of the data's rows, the row that stands for it here.</summary>
    public ReadOnlySpan<int> Target => _target;

    /// <summary>Sorts by the slots' indices and, if <paramref name="merge"/>, merges rows that agree in every slot.</summary>
    public static RowOrder Of(int rows, IReadOnlyList<Slot> slots, bool merge)
    {
        int[] run = Crossing.Of(
            rows,
            slots.Select(slot => slot.Index).Where(index => !index.IsEmpty).Distinct(),
            out int runs
        );
        ReadOnlyMemory<double>[] values =
        [
            .. slots.Select(slot => slot.Values).Where(column => !column.IsEmpty).Distinct(),
        ];
        if (merge && values.Length == 0)
            return new RowOrder(Crossing.FirstRows(run, runs), runs, run, [.. Enumerable.Range(0, runs + 1)]);

        int[] source = SortByRun(run, runs, out int[] starts),
            target = run;
        if (merge)
            return new RowOrder(source, MergeWithinRuns(source, starts, values, target), target, starts);
        for (int k = 0; k < rows; k++)
            target[source[k]] = k;
        return new RowOrder(source, rows, target, starts);
    }

    public RowBlock Block(int block)
    {
        int first = block * BlockRows,
            segment = _firstSegment[block];
        return new RowBlock(
            first,
            Math.Min(BlockRows, Rows - first),
            segment,
            _lengths.AsSpan(segment.._firstSegment[block + 1])
        );
    }

    /// <summary>A slot with its values by row of this order, and its index by segment.</summary>
    public Slot Arrange(Slot slot)
    {
        ReadOnlyMemory<int> index = Gather(slot.Index, _segmentSource, _gatheredIndices);
        return new(
            slot.First,
            slot.Skipped == 0
                ? index
                : Array.ConvertAll(index.ToArray(), level => Math.Max(level - slot.Skipped, Slot.None)),
            Arrange(slot.Values)
        );
    }

    /// <summary>A column in this order; the caller's own memory where the order is already theirs.</summary>
    public ReadOnlyMemory<double> Arrange(ReadOnlyMemory<double> values) =>
        _isIdentity ? values : Gather(values, _source.Span, _gatheredValues);

    /// <summary>A column summed over merged rows, and padded with zeros for the widest vector.</summary>
    [MethodImpl(Hot)]
    public double[] Sum(ReadOnlySpan<double> values)
    {
        double[] sums = LongArray.Zeros<double>(Rows + Simd.MostLanes);
        for (int i = 0; i < _target.Length; i++)
            sums[_target[i]] += values[i];
        return sums;
    }

    /// <summary>How many of the data's rows each row stands for, padded as <see cref="Sum"/> is.</summary>
    public double[] Counts => _counts ??= Count();

    [MethodImpl(Hot)]
    private double[] Count()
    {
        double[] counts = LongArray.Zeros<double>(Rows + Simd.MostLanes);
        foreach (int row in _target)
            counts[row]++;
        return counts;
    }

    [MethodImpl(Hot)]
    private static bool IsAscending(int[] rows)
    {
        for (int k = 1; k < rows.Length; k++)
        {
            if (rows[k] < rows[k - 1])
                return false;
        }

        return true;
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
        return done[column] = gathered;
    }

    [MethodImpl(Hot)]
    private static int[] SortByRun(int[] run, int runs, out int[] starts)
    {
        starts = new int[runs + 1];
        foreach (int r in run)
            starts[r + 1]++;
        for (int r = 0; r < runs; r++)
            starts[r + 1] += starts[r];
        int[] next = starts[..runs],
            source = LongArray.Unset<int>(run.Length);
        for (int i = 0; i < run.Length; i++)
            source[next[run[i]]++] = i;
        return source;
    }

    /// <summary>Keeps the first of each set of equal rows in a run, found by hashing, moves the starts to match, and counts them.</summary>
    [MethodImpl(Hot)]
    private static int MergeWithinRuns(int[] source, int[] starts, ReadOnlyMemory<double>[] values, int[] target)
    {
        uint[] hashes = HashRows(source.Length, values);
        (uint Hash, int Kept)[] table = [];
        int kept = 0;
        for (int run = 0; run + 1 < starts.Length; run++)
        {
            (int first, int end) = (starts[run], starts[run + 1]);
            int mask = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(2L * (end - first), 1 << 30)) - 1;
            if (table.Length <= mask)
                table = new (uint, int)[mask + 1];
            table.AsSpan(0, mask + 1).Fill((0, Slot.None));
            starts[run] = kept;
            for (int k = first; k < end; k++)
            {
                int row = source[k],
                    probe = (int)hashes[row] & mask;
                while (
                    table[probe].Kept != Slot.None
                    && (table[probe].Hash != hashes[row] || !Agree(values, row, source[table[probe].Kept]))
                )
                {
                    probe = (probe + 1) & mask;
                }

                if (table[probe].Kept == Slot.None)
                {
                    table[probe] = (hashes[row], kept);
                    source[kept++] = row;
                }

                target[row] = table[probe].Kept;
            }
        }

        starts[^1] = kept;
        return kept;
    }

    [MethodImpl(Hot)]
    private static uint[] HashRows(int rows, ReadOnlyMemory<double>[] values)
    {
        uint[] hashes = LongArray.Zeros<uint>(rows);
        foreach (ReadOnlyMemory<double> column in values)
        {
            ReadOnlySpan<double> span = column.Span;
            for (int i = 0; i < rows; i++)
                hashes[i] = BitOperations.Crc32C(hashes[i], BitConverter.DoubleToUInt64Bits(span[i] + 0.0));
        }

        return hashes;
    }

    private static bool Agree(ReadOnlyMemory<double>[] values, int a, int b)
    {
        foreach (ReadOnlyMemory<double> column in values)
        {
            if (column.Span[a] != column.Span[b])
                return false;
        }

        return true;
    }
}

/// <summary>Consecutive rows of a <see cref="RowOrder"/>, and the lengths of the segments that they fall into.</summary>
internal readonly ref struct RowBlock(int firstRow, int rows, int firstSegment, ReadOnlySpan<int> lengths)
{
    public int FirstRow => firstRow;

    public int Rows => rows;

    public int FirstSegment => firstSegment;

    public ReadOnlySpan<int> Lengths { get; } = lengths;
}
