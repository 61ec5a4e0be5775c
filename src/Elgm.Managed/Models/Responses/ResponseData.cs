using Elgm.Data;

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

    /// <summary>The same with each row counted so many times in a summary.</summary>
    public ResponseData WithWeights(ReadOnlyMemory<double> weights) =>
        this with
        {
            Columns = Array.ConvertAll(Columns, own => own with { Column = own.Column.WithWeights(weights) }),
        };

    /// <summary>y − offset, where the offset may be empty.</summary>
    public NumberColumn LessOffset(ReadOnlySpan<double> offset)
    {
        if (offset.IsEmpty)
            return Y.Column;

        double[] values = Y.Values.ToArray();
        for (int row = 0; row < offset.Length; row++)
            values[row] -= offset[row];
        return Y.Column.Beside(values);
    }

    /// <summary>The number of observations.</summary>
    public double Count() => Y.Column.Count();

    /// <summary>The sum of a number for each row.</summary>
    public double Total(ReadOnlySpan<double> values) => Y.Column.Total(values);

    /// <summary>How many observations have this value.</summary>
    public double Count(double value) => Y.Column.Count(value);

    /// <summary>The mean of a number for each row, and zero of an empty offset.</summary>
    public double Mean(ReadOnlySpan<double> values) => values.IsEmpty ? 0 : Total(values) / Count();
}
