using System.Numerics;
using System.Runtime.CompilerServices;
using Elgm.Execution;

namespace Elgm.Data;

/// <summary>Numbers the combinations of several codes that occur, in lexicographic order.</summary>
internal static class Crossing
{
    /// <summary>Each row's combination, from 0 to <paramref name="count"/> − 1. A code is −1 or more.</summary>
    [MethodImpl(Hot)]
    public static int[] Of(int rows, IEnumerable<ReadOnlyMemory<int>> codes, out int count)
    {
        // Codes are packed into one key for as long as a table over the keys is about the size of the data.
        long largestTable = Math.Min(Array.MaxLength, 65536 + 2L * rows);
        int[] keys = LongArray.Zeros<int>(rows);
        int range = 1;
        foreach (ReadOnlyMemory<int> memory in codes)
        {
            ReadOnlySpan<int> code = memory.Span;
            long radix = Largest(code) + 2L;
            if (range * radix > largestTable)
                range = Renumber(keys, range);
            if (range * radix > largestTable)
            {
                range = RenumberPairs(keys, code, radix);
                continue;
            }

            Pack(code, (int)radix, keys);
            range *= (int)radix;
        }

        count = Renumber(keys, range);
        return keys;
    }

    [MethodImpl(Hot)]
    private static int Largest(ReadOnlySpan<int> values)
    {
        var lanes = new Vector<int>(-1);
        int i = 0;
        for (; i + Vector<int>.Count <= values.Length; i += Vector<int>.Count)
            lanes = Vector.Max(lanes, new Vector<int>(values[i..]));

        int largest = -1;
        for (int lane = 0; lane < Vector<int>.Count; lane++)
            largest = Math.Max(largest, lanes[lane]);
        for (; i < values.Length; i++)
            largest = Math.Max(largest, values[i]);
        return largest;
    }

    /// <summary>key ← key · radix + code + 1.</summary>
    [MethodImpl(Hot)]
    private static void Pack(ReadOnlySpan<int> codes, int radix, Span<int> keys)
    {
        int i = 0;
        for (; i + Vector<int>.Count <= keys.Length; i += Vector<int>.Count)
            (new Vector<int>(keys[i..]) * radix + new Vector<int>(codes[i..]) + Vector<int>.One).CopyTo(keys[i..]);
        for (; i < keys.Length; i++)
            keys[i] = keys[i] * radix + codes[i] + 1;
    }

    /// <summary>Replaces each key by its rank among those that occur, and counts them.</summary>
    [MethodImpl(Hot)]
    private static int Renumber(int[] keys, int range)
    {
        int[] rank = new int[range];
        foreach (int key in keys)
            rank[key] = 1;
        int count = 0;
        for (int key = 0; key < range; key++)
        {
            int occurs = rank[key];
            rank[key] = count;
            count += occurs;
        }

        foreach (ref int key in keys.AsSpan())
            key = rank[key];
        return count;
    }

    /// <summary>The first row of each code.</summary>
    [MethodImpl(Hot)]
    public static int[] FirstRows(int[] codes, int count)
    {
        int[] first = new int[count];
        for (int i = codes.Length - 1; i >= 0; i--)
            first[codes[i]] = i;
        return first;
    }

    /// <summary>Replaces each key by the rank of its pair with a code, by sorting, and counts the pairs.</summary>
    [MethodImpl(Hot)]
    private static int RenumberPairs(int[] keys, ReadOnlySpan<int> code, long radix)
    {
        long[] pairs = new long[keys.Length];
        int[] rows = new int[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            pairs[i] = keys[i] * radix + code[i] + 1;
            rows[i] = i;
        }

        Array.Sort(pairs, rows);
        int rank = -1;
        for (int k = 0; k < pairs.Length; k++)
        {
            if (k == 0 || pairs[k] != pairs[k - 1])
                rank++;
            keys[rows[k]] = rank;
        }

        return rank + 1;
    }
}
