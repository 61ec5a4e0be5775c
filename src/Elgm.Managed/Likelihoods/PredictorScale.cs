namespace Elgm.Likelihoods;

/// <summary>The size of a predictor, which default priors and starting values are measured against.</summary>
/// <param name="Centre">Roughly its average.</param>
/// <param name="Spread">The response's sd under the identity link, and otherwise 1.</param>
internal readonly record struct PredictorScale(double Centre, double Spread)
{
    /// <summary>The scale of log(Σy / Σ exp(offset)), for counts.</summary>
    public static PredictorScale OfCounts(ReadOnlySpan<double> y, ReadOnlySpan<double> offset)
    {
        double largest = offset.IsEmpty ? 0 : double.NegativeInfinity, exposure = offset.IsEmpty ? y.Length : 0;
        foreach (double value in offset)
            largest = Math.Max(largest, value);
        foreach (double value in offset)
            exposure += Math.Exp(value - largest);
        return new(Math.Log((Numbers.Total(y) + 0.5) / exposure) - largest, 1);
    }
}
