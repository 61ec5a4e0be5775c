using Elgm.Execution;

namespace Elgm.Data;

/// <summary>
/// A number for each of this process's rows, which answers for its own sums and levels over all the rows. When the rows
/// are sharded, every process must ask the same questions in the same order.
/// </summary>
internal sealed class NumberColumn(ReadOnlyMemory<double> values, Ranks shards)
{
    /// <summary>A column whose rows are all here.</summary>
    public NumberColumn(ReadOnlyMemory<double> values)
        : this(values, Ranks.One) { }

    /// <summary>This process's values.</summary>
    public ReadOnlyMemory<double> Values => values;

    /// <summary>Whether all the rows are here.</summary>
    public bool IsWhole => shards.Count == 1;

    /// <summary>Another number for each of the same rows.</summary>
    public NumberColumn Beside(ReadOnlyMemory<double> other) => new(other, shards);

    public NumberColumn Select(Func<double, double> function) =>
        Beside(Array.ConvertAll(values.ToArray(), function.Invoke));

    public double Count() => shards.Total(values.Length);

    public double Count(double value) => shards.Total(values.Span.Count(value));

    public double Total() => shards.Total(Numbers.Total(values.Span));

    /// <summary>Completes a sum that was taken over this process's rows.</summary>
    public double CompleteSum(double own) => shards.Total(own);

    /// <summary>Completes several such sums, in place.</summary>
    public void CompleteSums(Span<double> own) => shards.Sum(own);

    /// <summary>The mean, and zero of a column with no values.</summary>
    public double Mean() => values.IsEmpty ? 0 : Total() / Count();

    /// <summary>The sample standard deviation, with n − 1.</summary>
    public double StandardDeviation()
    {
        double mean = Mean();
        double squares = 0;
        foreach (double value in values.Span)
            squares += (value - mean) * (value - mean);
        return Math.Sqrt(shards.Total(squares) / Math.Max(Count() - 1, 1));
    }

    public bool Varies()
    {
        double first = values.Span[0];
        return shards.Any(values.Span.ContainsAnyExcept(first)) || shards.Union([first]).Length > 1;
    }

    /// <summary>A typical change in a covariate: its sd, or its size if it is constant. No values stand for ones.</summary>
    public double TypicalChange()
    {
        if (values.IsEmpty)
            return 1;
        if (Varies())
            return StandardDeviation();
        return values.Span[0] == 0 ? 1 : Math.Abs(values.Span[0]);
    }

    public (double Low, double High) Range()
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        foreach (double value in values.Span)
        {
            low = Math.Min(low, value);
            high = Math.Max(high, value);
        }

        double[] ends = shards.Union([low, high]);
        return (ends[0], ends[^1]);
    }

    /// <summary>The distinct values, ascending.</summary>
    public double[] Distinct() => shards.Union(values.ToArray());
}
