using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The density of a coordinate of θ, and the coordinate's map to the natural scale.</summary>
internal sealed record CoordinateDensity(LogCurve Curve, Transform Transform)
{
    // Between these weights of tail, the natural scale's sd comes to rest on values too far out to be worth following.
    private const double LightTail = 0.55;
    private const double HeavyTail = 0.75;

    /// <inheritdoc cref="DiagnosticKind.HeavyTail"/>
    public double TailWeight => Transform.IsExponential ? 2 / Math.Max(0.01, -Curve.Knots[^1].Slope) : 0;

    /// <summary>Whether the prior has no variance, so that the posterior may have none either.</summary>
    public bool HasHeavyPrior { get; init; }

    /// <summary>The height, relative to the top, to which the density rises again after a fall; zero if it does not.</summary>
    public double SecondMode
    {
        get
        {
            // A shallower dip than this may be the error of the estimate.
            const double Dip = 0.15;
            double[] values = [.. Curve.Knots.Select(knot => knot.Value)];
            double highest = 0;
            for (int k = 1; k < values.Length - 1; k++)
            {
                double lowerPeak = Math.Min(values[..k].Max(), values[k..].Max());
                if (lowerPeak > values[k] + Dip)
                    highest = Math.Max(highest, Math.Exp(lowerPeak - values.Max()));
            }

            return highest;
        }
    }

    /// <summary>What errors are measured in: the sd or, as a heavy tail comes to rule that, the width of the 95% interval.</summary>
    private double Scale
    {
        get
        {
            // The tail's weight between two quantiles is steadier than that at the last knot.
            double length = Curve.Quantile(0.997) - Curve.Quantile(0.97);
            double weight = HasHeavyPrior ? 2 * length / Math.Log(0.03 / 0.003) : 0;
            double heaviness = Math.Clamp((weight - LightTail) / (HeavyTail - LightTail), 0, 1);
            return double.Lerp(SteadyMoments().Sd, Math.Abs(Quantile(0.975) - Quantile(0.025)), heaviness);
        }
    }

    /// <summary>The density at a value of the coordinate, relative to the top.</summary>
    public double HeightAt(double theta) => Curve.Density(theta) / Curve.Knots.Max(knot => Curve.Density(knot.X));

    /// <summary>The mean and sd on the natural scale.</summary>
    public (double Mean, double Sd) Moments() => Curve.Moments(Natural);

    /// <summary>A quantile on the natural scale.</summary>
    public double Quantile(double probability) => Natural(Curve.Quantile(probability));

    /// <summary>The largest gap from another density's mean, sd or median, or half that from a 95% limit, in sds.</summary>
    public double Gap(CoordinateDensity other)
    {
        double QuantileGap(double probability) => Math.Abs(Quantile(probability) - other.Quantile(probability));

        double ofQuantiles = Math.Max(QuantileGap(0.5), Math.Max(QuantileGap(0.025), QuantileGap(0.975)) / 2);
        (double mean, double sd) = SteadyMoments();
        (double otherMean, double otherSd) = other.SteadyMoments();
        return Math.Max(ofQuantiles, Math.Max(Math.Abs(mean - otherMean), Math.Abs(sd - otherSd))) / Scale;
    }

    /// <summary>The larger Monte Carlo error, in sds, that some independent weighted draws would leave in a 95% limit.</summary>
    public double NoiseInLimits(double[] thetas, double[] weights)
    {
        double low = Curve.Quantile(0.025);
        double high = Curve.Quantile(0.975);
        double squaresBelow = 0;
        double squaresAbove = 0;
        for (int i = 0; i < thetas.Length; i++)
        {
            squaresBelow += thetas[i] < low ? weights[i] * weights[i] : 0;
            squaresAbove += thetas[i] > high ? weights[i] * weights[i] : 0;
        }

        // The error in a tail's mass, times how far the limit moves with that.
        double below = Math.Sqrt(squaresBelow) * Math.Abs(Quantile(0.03) - Quantile(0.02)) / 0.01;
        double above = Math.Sqrt(squaresAbove) * Math.Abs(Quantile(0.98) - Quantile(0.97)) / 0.01;
        return Math.Max(below, above) / Scale;
    }

    /// <summary>The natural values at some θ, with the furthest thousandth of each tail drawn in.</summary>
    public double[] SteadyValues(IEnumerable<double> thetas) => [.. thetas.Select(Steadied())];

    private (double Mean, double Sd) SteadyMoments() => Curve.Moments(Steadied());

    /// <summary>Few draws reach beyond these quantiles, and under a heavy tail those few would rule a moment.</summary>
    private Func<double, double> Steadied()
    {
        double low = Curve.Quantile(0.001);
        double high = Curve.Quantile(0.999);
        return theta => Natural(Math.Clamp(theta, low, high));
    }

    private double Natural(double theta) => Transform.ValueAt(theta);
}
