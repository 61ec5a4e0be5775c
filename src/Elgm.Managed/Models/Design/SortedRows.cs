using System.Numerics;
using System.Runtime.CompilerServices;
using Elgm.Data;
using Elgm.Execution;

namespace Elgm.Models;

/// <summary>The data's rows sorted into runs that share all their indices, perhaps with equal rows merged.</summary>
/// <param name="Source">For each sorted row, a row of the data that it stands for.</param>
/// <param name="Target">For each of the data's rows, the sorted row that stands for it.</param>
/// <param name="RunStarts">The first sorted row of each run, and then the number of sorted rows.</param>
internal sealed record SortedRows(ReadOnlyMemory<int> Source, int[] Target, int[] RunStarts)
{
    public static SortedRows Of(int rows, IReadOnlyList<Slot> slots, bool merge)
    {
        IEnumerable<ReadOnlyMemory<int>> indices = slots.Select(slot => slot.Index).Where(index => !index.IsEmpty);
        IEnumerable<ReadOnlyMemory<double>> columns = slots.Select(slot => slot.Values).Where(own => !own.IsEmpty);
        int[] runOf = Crossing.Of(rows, indices.Distinct(), out int runs);
        ReadOnlyMemory<double>[] values = [.. columns.Distinct()];

        // With no values to tell them apart, all the rows of a run are one.
        if (merge && values.Length == 0)
            return new(Crossing.FirstRows(runOf, runs), runOf, [.. Enumerable.Range(0, runs + 1)]);

        int[] source = SortByRun(runOf, runs, out int[] starts);

        // The runs' numbers are no longer needed, so their memory is used again.
        int[] target = runOf;
        if (merge)
        {
            int kept = MergeWithinRuns(source, starts, values, target);
            return new(source.AsMemory(0, kept), target, starts);
        }

        for (int k = 0; k < rows; k++)
            target[source[k]] = k;
        return new(source, target, starts);
    }

    /// <summary>Whether no row has moved or been merged.</summary>
    [MethodImpl(Hot)]
    public bool IsIdentity()
    {
        ReadOnlySpan<int> rows = Source.Span;
        if (rows.Length != Target.Length)
            return false;
        for (int k = 1; k < rows.Length; k++)
        {
            if (rows[k] < rows[k - 1])
                return false;
        }

        return true;
    }

    /// <summary>A counting sort, which keeps the order within a run.</summary>
    [MethodImpl(Hot)]
    private static int[] SortByRun(int[] runOf, int runs, out int[] starts)
    {
        starts = new int[runs + 1];
        foreach (int run in runOf)
            starts[run + 1]++;
        for (int run = 0; run < runs; run++)
            starts[run + 1] += starts[run];

        int[] next = starts[..runs];
        int[] source = LongArray.Unset<int>(runOf.Length);
        for (int row = 0; row < runOf.Length; row++)
            source[next[runOf[row]]++] = row;
        return source;
    }

    /// <summary>
    /// Keeps the first of each set of equal rows in a run, found in a hash table with linear probing. Moves the starts
    /// to match, and returns the number kept.
    /// </summary>
    [MethodImpl(Hot)]
    private static int MergeWithinRuns(int[] source, int[] starts, ReadOnlyMemory<double>[] values, int[] target)
    {
        uint[] hashes = HashRows(source.Length, values);
        (uint Hash, int Kept)[] table = [];
        int kept = 0;
        for (int run = 0; run + 1 < starts.Length; run++)
        {
            int first = starts[run];
            int end = starts[run + 1];
            int capacity = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(2L * (end - first), 1 << 30));
            int mask = capacity - 1;
            if (table.Length < capacity)
                table = new (uint, int)[capacity];
            table.AsSpan(0, capacity).Fill((0, Slot.None));

            starts[run] = kept;
            for (int k = first; k < end; k++)
            {
                int row = source[k];
                int probe = (int)hashes[row] & mask;
                while (table[probe].Kept != Slot.None)
                {
                    if (table[probe].Hash == hashes[row] && Agree(values, row, source[table[probe].Kept]))
                        break;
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
            // Adding zero turns −0 into 0, which it equals.
            ReadOnlySpan<double> span = column.Span;
            for (int i = 0; i < rows; i++)
                hashes[i] = BitOperations.Crc32C(hashes[i], BitConverter.DoubleToUInt64Bits(span[i] + 0.0));
        }

        return hashes;
    }

    private static bool Agree(ReadOnlyMemory<double>[] values, int row, int other)
    {
        foreach (ReadOnlyMemory<double> column in values)
        {
            if (column.Span[row] != column.Span[other])
                return false;
        }

        return true;
    }
}
