using Elgm.Algebra;
using Elgm.Execution;

namespace Elgm.Models;

/// <summary>
/// Completes what was summed over this process's rows of a design with the other shards' shares. Every process must
/// make the same calls in the same order.
/// </summary>
internal sealed class DesignSums(Ranks shards)
{
    /// <summary>For rows that are all in this process, whose sums are complete already.</summary>
    public static DesignSums Whole { get; } = new(Ranks.One);

    public double Complete(double own) => shards.Total(own);

    public void Complete(Span<double> own) => shards.Sum(own);

    /// <summary>Adds the entries that the other shards' rows reach, so that all sum on one pattern.</summary>
    public void Complete(PatternBuilder builder)
    {
        if (shards.Count == 1)
            return;
        int[] own = [.. builder.Build().Entries().SelectMany(entry => new[] { entry.Row, entry.Column })];
        foreach (int[] entries in shards.Gather(own))
        {
            for (int k = 0; k < entries.Length; k += 2)
                builder.Add(entries[k], entries[k + 1]);
        }
    }

    /// <summary>Refuses to go on unless every shard takes its sums at the same values.</summary>
    public void RequireSame(ReadOnlySpan<double> values, string remedy) => shards.RequireSame(values, remedy);
}
