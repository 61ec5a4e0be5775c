using Elgm.Data;

namespace Elgm.Models;

/// <summary>The size of a predictor, which default priors and starting values are measured against.</summary>
/// <param name="Centre">Roughly its average.</param>
/// <param name="Spread">The response's sd under the identity link, and otherwise 1.</param>
/// <param name="Doubt">How far its intercept may be from the centre for reasons of the family's own.</param>
internal readonly record struct PredictorScale(double Centre, double Spread, double Doubt = 0)
{
    /// <summary>
    /// How many times wider than the spread suggests the priors are on the slope of a covariate that has more than two
    /// values, and on the intercept beside one.
    /// </summary>
    public double Steepness { get; init; } = 1;

    /// <summary>The scale of log((Σy + extra) / Σ exp(offset)).</summary>
    public static PredictorScale OfRate(ResponseData data, ReadOnlySpan<double> offset, double extra = 0)
    {
        double total = data.Total(data.Y.Values.Span) + extra;
        if (offset.IsEmpty)
            return new(Math.Log(total / data.Count()), 1);

        // The largest offset is taken out, so that exp cannot overflow.
        double[] exposures = offset.ToArray();
        double largest = data.Y.Column.Beside(exposures).Range().High;
        foreach (ref double exposure in exposures.AsSpan())
            exposure = Math.Exp(exposure - largest);
        return new(Math.Log(total / data.Total(exposures)) - largest, 1);
    }

    /// <summary>The scale of g(p), where p is the share of successes with half of one added to each side.</summary>
    public static PredictorScale OfShare(Link link, double successes, double trials, double meanOffset) =>
        new(link.ToPredictor((successes + 0.5) / (trials + 1)) - meanOffset, 1);

    /// <summary>The mean and sd of y − offset, or what they would have been without censoring.</summary>
    public static PredictorScale OfNumbers(ResponseData data, ReadOnlySpan<double> offset)
    {
        ReadOnlySpan<double> y = data.Y.Values.Span;
        if (!data.Y.Column.Varies())
        {
            throw new InputException(
                $"'{data.Y.Name}' is {Wording.Exact(y[0])} in every row, so it has no variance to model"
            );
        }

        NumberColumn values = data.LessOffset(offset);
        double spread = values.StandardDeviation();

        // Variances and precisions are squares, and their derivatives cubes, which must all stay finite.
        if (spread is not (> 1e-80 and < 1e80))
        {
            throw new InputException(
                $"'{data.Y.Name}', less any offset, has a standard deviation of {Wording.Rounded(spread)}, "
                    + "which is too extreme to model"
            );
        }

        var recorded = new PredictorScale(values.Mean(), spread);
        return data.Censoring is null ? recorded : CensoredNormal.Fit(values, data.Censoring, recorded);
    }
}
