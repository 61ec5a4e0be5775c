namespace Elgm.Models;

/// <summary>The size of a predictor, which default priors and starting values are measured against.</summary>
/// <param name="Centre">Roughly its average.</param>
/// <param name="Spread">The response's sd under the identity link, and otherwise 1.</param>
/// <param name="Doubt">How far its intercept may be from the centre for reasons of the family's own.</param>
internal readonly record struct PredictorScale(double Centre, double Spread, double Doubt = 0)
{
    /// <summary>The scale of log((Σy + extra) / Σ exp(offset)).</summary>
    public static PredictorScale OfRate(Response y, ReadOnlySpan<double> offset, double extra = 0)
    {
        double largest = offset.IsEmpty ? 0 : y.Shards.Range(offset).High,
            exposure = offset.IsEmpty ? y.Rows : 0;
        foreach (double value in offset)
            exposure += Math.Exp(value - largest);
        return new(
            Math.Log((y.Shards.Total(Numbers.Total(y.Values.Span)) + extra) / y.Shards.Total(exposure)) - largest,
            1
        );
    }

    /// <summary>The mean and sd of y − offset.</summary>
    public static PredictorScale OfNumbers(Response response, ReadOnlySpan<double> offset)
    {
        ReadOnlySpan<double> y = response.Values.Span;
        if (!response.Shards.Varies(y))
            throw new InputException(
                $"'{response.Name}' is {Wording.Exact(y[0])} in every row, so it has no variance to model"
            );
        double centre = response.Shards.Mean(y) - response.Shards.Mean(offset),
            squares = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double deviation = y[i] - centre - (offset.IsEmpty ? 0 : offset[i]);
            squares += deviation * deviation;
        }

        // Variances and precisions are squares, and their derivatives cubes, which must all stay finite.
        double spread = Math.Sqrt(response.Shards.Total(squares) / (response.Shards.Total(y.Length) - 1));
        return spread is > 1e-80 and < 1e80
            ? new(centre, spread)
            : throw new InputException(
                $"'{response.Name}', less any offset, has a standard deviation of {Wording.Rounded(spread)}, which is too extreme to model"
            );
    }
}
