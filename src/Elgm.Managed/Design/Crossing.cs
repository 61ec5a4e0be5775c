using System.Runtime.CompilerServices;

namespace Elgm.Design;

/// <summary>Numbers the combinations of several codes that occur, in lexicographic order.</summary>
internal static class Crossing
{
    /// <summary>Each row's combination, from 0 to <paramref name="count"/> − 1. A code is −1 or more.</summary>
    [MethodImpl(Hot)]
    public static int[] Of(int rows, IEnumerable<ReadOnlyMemory<int>> codes, out int count)
    {
        // Codes are packed into one key for as long as a table over the keys is about the size of the data.
        long largestTable = Math.Min(Array.MaxLength, 65536 + 2L * rows);
        int[] keys = new int[rows];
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

            for (int i = 0; i < keys.Length; i++)
                keys[i] = keys[i] * (int)radix + code[i] + 1;
            range *= (int)radix;
        }

        count = Renumber(keys, range);
        return keys;
    }

    [MethodImpl(Hot)]
    private static int Largest(ReadOnlySpan<int> values)
    {
        int largest = -1;
        foreach (int value in values)
            largest = Math.Max(largest, value);
        return largest;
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
            (rank[key], count) = (count, count + rank[key]);
        foreach (ref int key in keys.AsSpan())
            key = rank[key];
        return count;
    }

    [MethodImpl(Hot)]
    private static int RenumberPairs(int[] keys, ReadOnlySpan<int> code, long radix)
    {
        long[] pairs = new long[keys.Length];
        int[] rows = new int[keys.Length];
        for (int i = 0; i < keys.Length; i++)
            (pairs[i], rows[i]) = (keys[i] * radix + code[i] + 1, i);
        Array.Sort(pairs, rows);
        int rank = -1;
        for (int k = 0; k < pairs.Length; k++)
            keys[rows[k]] = k == 0 || pairs[k] != pairs[k - 1] ? ++rank : rank;
        return rank + 1;
    }
}
