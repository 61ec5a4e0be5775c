using System.Runtime.InteropServices;

namespace Elgm.Execution;

/// <summary>
/// The processes that share a fit, which all make the same calls in the same order. This class is the case of one process,
/// where every sum and union is the plain one.
/// </summary>
internal class Ranks
{
    public static Ranks One { get; } = new();

    public virtual int Rank => 0;

    public virtual int Count => 1;

    /// <summary>Replaces the values by their sums over the ranks, with the same bits on each.</summary>
    public virtual void Sum(Span<double> values) { }

    /// <summary>Every rank's values, in the order of the ranks.</summary>
    public virtual T[][] Gather<T>(T[] own)
        where T : unmanaged => [own];

    /// <summary>Refuses to go on unless every rank has the same values.</summary>
    public void RequireSame(ReadOnlySpan<double> values, string remedy)
    {
        if (Count == 1)
            return;
        uint hash = 0;
        foreach (ulong bits in MemoryMarshal.Cast<double, ulong>(values))
            hash = System.Numerics.BitOperations.Crc32C(hash, bits);
        if (Gather([hash]).DistinctBy(own => own[0]).Count() > 1)
            throw new InputException($"the ranks disagree: {remedy}");
    }

    public double Total(double own)
    {
        Sum(new Span<double>(ref own));
        return own;
    }

    public bool Any(bool own) => Total(own ? 1 : 0) > 0;

    /// <summary>The distinct values, ascending.</summary>
    public double[] Union(IEnumerable<double> own) =>
        [.. Gather(own.Distinct().ToArray()).SelectMany(values => values).Distinct().Order()];

    /// <summary>The distinct texts, in the order of the ranks.</summary>
    public string[] Union(IEnumerable<string> own)
    {
        string[] texts = [.. own];
        int[][] lengths = Gather(Array.ConvertAll(texts, text => text.Length));
        char[][] letters = Gather(string.Concat(texts).ToCharArray());
        return [.. lengths.Zip(letters, Cut).SelectMany(ofRank => ofRank).Distinct()];
    }

    /// <summary>Texts of the given lengths, from their letters end to end.</summary>
    private static IEnumerable<string> Cut(int[] lengths, char[] letters)
    {
        int start = 0;
        foreach (int length in lengths)
        {
            yield return new string(letters, start, length);
            start += length;
        }
    }
}
