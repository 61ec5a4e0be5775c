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

    /// <summary>The mean of a column, and zero of nothing.</summary>
    public double Mean(ReadOnlySpan<double> column) =>
        column.IsEmpty ? 0 : Total(Numbers.Total(column)) / Total(column.Length);

    public double StandardDeviation(ReadOnlySpan<double> column)
    {
        (double mean, double squares) = (Mean(column), 0);
        foreach (double value in column)
            squares += (value - mean) * (value - mean);
        return Math.Sqrt(Total(squares) / Math.Max(Total(column.Length) - 1, 1));
    }

    public bool Varies(ReadOnlySpan<double> column) =>
        Any(column.ContainsAnyExcept(column[0])) || Union([column[0]]).Length > 1;

    /// <summary>A typical change in a covariate: its sd, or its size if it is constant. Empty stands for ones.</summary>
    public double TypicalChange(ReadOnlySpan<double> column) =>
        column.IsEmpty ? 1
        : Varies(column) ? StandardDeviation(column)
        : column[0] == 0 ? 1
        : Math.Abs(column[0]);

    public (double Low, double High) Range(ReadOnlySpan<double> column)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in column)
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        return Union([low, high]) is var ends ? (ends[0], ends[^1]) : default;
    }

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
