using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>Pareto smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry, 2024).</summary>
internal static class ParetoSmoothing
{
    // The prior of the shape: so many imaginary values, at ½.
    private const int PriorCount = 10;
    private const double PriorShape = 0.5;

    /// <summary>The largest k̂ that can be trusted with so many draws.</summary>
    public static double Limit(int draws) => Math.Min(0.7, 1 - 1 / Math.Log10(draws));

    /// <summary>Replaces the largest log ratios by quantiles of a generalised Pareto fit, normalises all, and gives its shape k̂.</summary>
    public static double Smooth(double[] logWeights)
    {
        double[] sorted = [.. logWeights];
        int[] order = [.. Enumerable.Range(0, logWeights.Length)];
        Array.Sort(sorted, order);
        if (!double.IsFinite(sorted[^1]))
            return double.PositiveInfinity;

        double shape = SmoothTail(sorted, order, logWeights);
        double total = Numbers.LogSumExp(logWeights);
        foreach (ref double value in logWeights.AsSpan())
            value -= total;
        return shape;
    }

    private static double SmoothTail(double[] sorted, int[] order, double[] logWeights)
    {
        // The tail is the min(S/5, 3√S) largest of S ratios, which are measured against the largest of all.
        int tail = (int)Math.Ceiling(Math.Min(sorted.Length / 5.0, 3 * Math.Sqrt(sorted.Length)));
        double top = sorted[^1];
        double cutoff = Math.Exp(sorted[^(tail + 1)] - top);
        double[] excess = Array.ConvertAll(sorted[^tail..], value => Math.Exp(value - top) - cutoff);

        // There is no tail to fit if a few draws have all the weight, or if all have much the same.
        if (!(LowerQuartile(excess) > 0))
            return cutoff < 0.5 ? double.PositiveInfinity : 0;

        (double shape, double scale) = Fit(excess);
        for (int k = 0; k < tail; k++)
        {
            // F⁻¹(p) = cutoff + σ((1 − p)⁻ᵏ − 1)/k, which is held to the largest raw ratio.
            double beyond = 1 - (k + 0.5) / tail;
            double quantile = cutoff + scale * (Math.Pow(beyond, -shape) - 1) / shape;
            logWeights[order[^(tail - k)]] = top + Math.Min(0, Math.Log(quantile));
        }

        return shape;
    }

    /// <summary>Zhang and Stephens's estimate from ascending values, with the shape drawn towards its prior.</summary>
    private static (double Shape, double Scale) Fit(double[] x)
    {
        int n = x.Length;
        double ShapeAt(double rate) => x.Average(value => Math.Log(1 - rate * value));
        double ProfileLikelihood(double rate)
        {
            double shape = ShapeAt(rate);
            return n * (Math.Log(-rate / shape) - shape - 1);
        }

        // The rate, −shape / scale, is its posterior mean over a grid of the prior's quantiles.
        int grid = 30 + (int)Math.Sqrt(n);
        double width = 3 * LowerQuartile(x);
        double[] rates = SmallMatrix.Vector(grid, j => 1 / x[^1] + (1 - Math.Sqrt(grid / (j + 0.5))) / width);
        double[] profile = Array.ConvertAll(rates, ProfileLikelihood);
        double total = Numbers.LogSumExp(profile);
        double meanRate = rates.Zip(profile, (rate, height) => rate * Math.Exp(height - total)).Sum();

        double rawShape = ShapeAt(meanRate);
        double shrunk = (n * rawShape + PriorCount * PriorShape) / (n + PriorCount);
        return (shrunk, -rawShape / meanRate);
    }

    private static double LowerQuartile(double[] ascending) => ascending[(int)(ascending.Length / 4.0 - 0.5)];
}
