namespace Elgm;

/// <summary>The usual summary of a posterior distribution.</summary>
/// <param name="Mean">The mean.</param>
/// <param name="StandardDeviation">The standard deviation.</param>
/// <param name="Q025">The 2.5% quantile.</param>
/// <param name="Q50">The median.</param>
/// <param name="Q975">The 97.5% quantile.</param>
public readonly record struct Summary(double Mean, double StandardDeviation, double Q025, double Q50, double Q975)
{
    /// <summary>The summary in words, to four digits.</summary>
    public override string ToString() =>
        $"mean {Wording.Rounded(Mean)}, sd {Wording.Rounded(StandardDeviation)}, "
        + $"95% interval {Wording.Rounded(Q025)} to {Wording.Rounded(Q975)}";

    /// <summary>The summary of a sample, which is sorted in place. Quantiles interpolate, as R's do by default.</summary>
    internal static Summary OfSample(double[] sample)
    {
        Array.Sort(sample);
        double Quantile(double probability)
        {
            double place = probability * (sample.Length - 1);
            return double.Lerp(sample[(int)place], sample[(int)Math.Ceiling(place)], place % 1);
        }

        double mean = Numbers.Mean(sample);
        double sd = Numbers.StandardDeviation(sample);
        return new(mean, sd, Quantile(0.025), Quantile(0.5), Quantile(0.975));
    }
}
