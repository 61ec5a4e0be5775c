namespace Elgm.Models;

/// <summary>A response as its family sees it, with the summaries that default priors come from.</summary>
/// <param name="Columns">Its columns. For a censored response, one known end of each row.</param>
/// <param name="Link">The link of the first predictor.</param>
internal sealed record ResponseData(Response[] Columns, Link Link)
{
    /// <summary>The first column.</summary>
    public Response Y => Columns[0];

    /// <summary>Null if every value is known exactly.</summary>
    public Censoring? Censoring { get; init; }

    /// <summary>The same with log y in place of y.</summary>
    public ResponseData Logarithms() => this with { Columns = [Y.Logarithms()] };

    /// <summary>y − offset, where the offset may be empty.</summary>
    public double[] LessOffset(ReadOnlySpan<double> offset)
    {
        double[] values = Y.Values.ToArray();
        for (int row = 0; row < offset.Length; row++)
            values[row] -= offset[row];
        return values;
    }

    /// <summary>The number of observations.</summary>
    public double Count() => Y.Column.Count();

    /// <summary>The sum of a number for each row.</summary>
    public double Total(ReadOnlySpan<double> values) => Y.Column.CompleteSum(Numbers.Total(values));

    /// <summary>How many observations have this value.</summary>
    public double Count(double value) => Y.Column.Count(value);

    /// <summary>The mean of a number for each row, and zero of an empty offset.</summary>
    public double Mean(ReadOnlySpan<double> values) => values.IsEmpty ? 0 : Total(values) / Count();

    /// <summary>The sample standard deviation of a number for each row.</summary>
    public double StandardDeviation(ReadOnlySpan<double> values)
    {
        double mean = Mean(values);
        double squares = 0;
        foreach (double value in values)
            squares += (value - mean) * (value - mean);
        return Math.Sqrt(Y.Column.CompleteSum(squares) / Math.Max(Count() - 1, 1));
    }
}
