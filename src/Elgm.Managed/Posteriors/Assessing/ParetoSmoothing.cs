using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>Pareto smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry, 2024).</summary>
internal static class ParetoSmoothing
{
    /// <summary>The largest k̂ that can be trusted with so many draws.</summary>
    public static double Limit(int draws) => Math.Min(0.7, 1 - 1 / Math.Log10(draws));

    /// <summary>Replaces the largest log ratios by quantiles of a generalised Pareto fit, normalises all, and gives its shape k̂.</summary>
    public static double Smooth(double[] logWeights)
    {
        int tail = (int)Math.Ceiling(Math.Min(logWeights.Length / 5.0, 3 * Math.Sqrt(logWeights.Length)));
        (double[] sorted, int[] order) = ([.. logWeights], [.. Enumerable.Range(0, logWeights.Length)]);
        Array.Sort(sorted, order);
        if (!double.IsFinite(sorted[^1]))
            return double.PositiveInfinity;
        (double top, double shape) = (sorted[^1], 0);
        double cutoff = Math.Exp(sorted[^(tail + 1)] - top);
        double[] excess = Array.ConvertAll(sorted[^tail..], value => Math.Exp(value - top) - cutoff);
        if (excess[(int)(tail / 4.0 - 0.5)] > 0)
        {
            (shape, double scale) = Fit(excess);
            for (int k = 0; k < tail; k++)
                logWeights[order[^(tail - k)]] =
                    top + Math.Min(0, Math.Log(cutoff + scale * (Math.Pow(1 - (k + 0.5) / tail, -shape) - 1) / shape));
        }
        else if (cutoff < 0.5)
        {
            // A few draws have all the weight.
            shape = double.PositiveInfinity;
        }

        double total = Numbers.LogSumExp(logWeights);
        foreach (ref double value in logWeights.AsSpan())
            value -= total;
        return shape;
    }

    /// <summary>Zhang and Stephens's estimate from ascending values, with the shape drawn towards ½ by ten imaginary ones.</summary>
    private static (double Shape, double Scale) Fit(double[] x)
    {
        (int n, double quartile) = (x.Length, x[(int)(x.Length / 4.0 - 0.5)]);
        int grid = 30 + (int)Math.Sqrt(n);
        double ShapeAt(double rate) => x.Average(value => Math.Log(1 - rate * value));
        double[] rates = SmallMatrix.Vector(grid, j => 1 / x[^1] + (1 - Math.Sqrt(grid / (j + 0.5))) / (3 * quartile));
        double[] profile = Array.ConvertAll(rates, rate =>
            ShapeAt(rate) is var shape ? n * (Math.Log(-rate / shape) - shape - 1) : 0
        );
        double total = Numbers.LogSumExp(profile),
            best = rates.Zip(profile, (rate, height) => rate * Math.Exp(height - total)).Sum(),
            raw = ShapeAt(best);
        return ((n * raw + 5) / (n + 10), -raw / best);
    }
}
