using Elgm.Data;
using Elgm.Numerics;
using MathNet.Numerics.Statistics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>y = η + σ t, where t has ν degrees of freedom. For ν ≤ 1 there is no mean, and η is the median.</summary>
internal sealed class StudentT() : Distribution("student_t", ResponseForm.Number, Link.Identity)
{
    public override bool IsContinuous => true;

    /// <summary>Its scale comes from medians.</summary>
    public override bool CanBeSharded => false;

    /// <summary>
    /// Outliers are what this family is for, so the scale comes from the median and the deviations from it.
    /// </summary>
    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset)
    {
        const double NormalQuartile = 0.6745;
        NumberColumn values = data.LessOffset(offset);
        double centre = Median(values);
        double spread = Median(values.Select(value => Math.Abs(value - centre))) / NormalQuartile;
        return spread > 1e-80 ? new(centre, spread) : PredictorScale.OfNumbers(data, offset);
    }

    // The default for ν is that of Juárez and Steel (2010), with 95% between 2.4 and 56.
    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) =>
        [Hyperparameter.Deviation("sigma", null, scale.Spread), new("nu", Prior.Gamma(2, 0.1), start: 10)];

    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded sigma = row.Own[0];
        Recorded nu = row.Own[1];
        Recorded t = (row.Y[0] - row.Eta[0]) / sigma;
        Recorded power = (nu + 1) * 0.5;
        return LogGamma(power) - LogGamma(nu * 0.5) - 0.5 * Log(Math.PI * nu) - Log(sigma) - power * Log1P(t * t / nu);
    }

    public override double Draw(Row<double> row, RandomStream random)
    {
        double halfNu = row.Own[1] / 2;
        return row.Eta[0] + row.Own[0] * random.NextNormal() / Math.Sqrt(random.NextGamma(halfNu) / halfNu);
    }

    private static double Median(NumberColumn column)
    {
        double[] values = column.Values.ToArray();
        if (column.Weights.IsEmpty)
            return ArrayStatistics.MedianInplace(values);

        double[] upTo = column.Weights.ToArray();
        Array.Sort(values, upTo);
        for (int k = 1; k < upTo.Length; k++)
            upTo[k] += upTo[k - 1];

        // Where the weights divide evenly, it is halfway between two values.
        double half = upTo[^1] / 2;
        int lower = Array.FindIndex(upTo, weight => weight >= half);
        int upper = Array.FindIndex(upTo, weight => weight > half);
        return (values[lower] + values[upper]) / 2;
    }
}
