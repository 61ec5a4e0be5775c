using System.Runtime.CompilerServices;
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

    /// <summary>How many times each row counts in a count, a total, a mean or an sd; empty for once.</summary>
    public ReadOnlyMemory<double> Weights { get; init; }

    /// <summary>Whether all the rows are here.</summary>
    public bool IsWhole => shards.Count == 1;

    /// <summary>Another number for each of the same rows.</summary>
    public NumberColumn Beside(ReadOnlyMemory<double> other) => new(other, shards) { Weights = Weights };

    public NumberColumn WithWeights(ReadOnlyMemory<double> weights) => new(values, shards) { Weights = weights };

    public NumberColumn Select(Func<double, double> function) =>
        Beside(Array.ConvertAll(values.ToArray(), function.Invoke));

    public double Count() => shards.Total(Weights.IsEmpty ? values.Length : Numbers.Total(Weights.Span));

    public double Count(double value) =>
        Weights.IsEmpty ? shards.Total(values.Span.Count(value)) : Select(own => own == value ? 1 : 0).Total();

    public double Total() => Total(values.Span);

    /// <summary>The sum of another number for each row.</summary>
    public double Total(ReadOnlySpan<double> other)
    {
        if (Weights.IsEmpty)
            return shards.Total(Numbers.Total(other));

        ReadOnlySpan<double> weights = Weights.Span;
        double total = 0;
        for (int row = 0; row < other.Length; row++)
            total += weights[row] * other[row];
        return shards.Total(total);
    }

    public double WeightOf(int row) => Weights.IsEmpty ? 1 : Weights.Span[row];

    /// <summary>Completes a sum that was taken over this process's rows.</summary>
    public double CompleteSum(double own) => shards.Total(own);

    /// <summary>Completes several such sums, in place.</summary>
    public void CompleteSums(Span<double> own) => shards.Sum(own);

    /// <summary>The mean, and zero of a column with no values.</summary>
    public double Mean() => values.IsEmpty ? 0 : Total() / Count();

    /// <summary>The sample standard deviation, with n − 1.</summary>
    public double StandardDeviation()
    {
        double count = Count();
        double squares = MomentsWithin(Mean(), double.PositiveInfinity).Squares;
        double one = OneObservation();
        return Math.Sqrt(squares / Math.Max(count - one, one));
    }

    /// <summary>The total weight, and the sums of x − centre and of its square, over the rows near a centre.</summary>
    [MethodImpl(Hot)]
    public (double Count, double Sum, double Squares) MomentsWithin(double centre, double reach)
    {
        ReadOnlySpan<double> x = values.Span;
        ReadOnlySpan<double> weights = Weights.Span;
        double count = 0;
        double sum = 0;
        double squares = 0;
        for (int row = 0; row < x.Length; row++)
        {
            double deviation = x[row] - centre;
            if (Math.Abs(deviation) > reach)
                continue;
            double weight = weights.IsEmpty ? 1 : weights[row];
            count += weight;
            sum += weight * deviation;
            squares += weight * deviation * deviation;
        }

        Span<double> totals = [count, sum, squares];
        shards.Sum(totals);
        return (totals[0], totals[1], totals[2]);
    }

    public bool Varies()
    {
        double first = values.Span[0];
        return shards.Any(values.Span.ContainsAnyExcept(first)) || shards.Union([first]).Length > 1;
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

    /// <summary>
    /// The weight of one observation. Weights below one cannot be counts, and the least of them stands for it.
    /// </summary>
    public double OneObservation() =>
        Weights.IsEmpty ? 1 : Beside(Weights).Select(weight => weight is > 0 and < 1 ? weight : 1).Range().Low;
}
