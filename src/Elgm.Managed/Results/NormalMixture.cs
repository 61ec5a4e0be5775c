using MathNet.Numerics.Distributions;

namespace Elgm.Results;

/// <summary>A mixture of normal distributions, whose weights sum to one. A component may have no spread.</summary>
internal sealed class NormalMixture((double Weight, double Mean, double Sd)[] parts)
{
    public IReadOnlyList<(double Weight, double Mean, double Sd)> Parts => parts;

    public (double Mean, double Sd) Moments { get; } = MomentsOf(parts);

    /// <summary>The mean and sd of any mixture, from those of its components.</summary>
    public static (double Mean, double Sd) MomentsOf((double Weight, double Mean, double Sd)[] parts)
    {
        // Taken about one component's mean, since the weights' rounding error would otherwise scale with a large one.
        double origin = parts.MaxBy(part => part.Weight).Mean, mean = origin + parts.Sum(part => part.Weight * (part.Mean - origin));
        return (mean, Math.Sqrt(parts.Sum(part => part.Weight * (part.Sd * part.Sd + (part.Mean - mean) * (part.Mean - mean)))));
    }

    public double Density(double value) => parts.Sum(part => part.Sd > 0 ? part.Weight * Normal.PDF(part.Mean, part.Sd, value) : 0);

    /// <summary>The probability below a value for side 1, and above it for side −1.</summary>
    public double Tail(double value, int side) => Math.Min(1, parts.Sum(part =>
        part.Weight * (part.Sd > 0 ? Normal.CDF(0, 1, side * (value - part.Mean) / part.Sd) : side * (value - part.Mean) > 0 ? 1 : 0)));

    /// <summary>Newton's method on the nearer tail's probability, bisecting whenever it leaves the bracket.</summary>
    public double Quantile(double probability)
    {
        (int side, double tail) = probability <= 0.5 ? (1, probability) : (-1, 1 - probability);
        double z = side * Normal.InvCDF(0, 1, tail);

        // The mixture's quantile lies between those of its components.
        double low = parts.Min(part => part.Mean + z * part.Sd), high = parts.Max(part => part.Mean + z * part.Sd);
        double x = Math.Clamp(Moments.Mean + z * Moments.Sd, low, high);
        for (int iteration = 0; iteration < 200 && low < high; iteration++)
        {
            double excess = side * (Tail(x, side) - tail);
            (low, high) = excess > 0 ? (low, x) : (x, high);
            double next = x - excess / Density(x), previous = x;
            bool isNewton = next >= low && next <= high;
            x = isNewton ? next : (low + high) / 2;

            // Newton's next error is about the square of this one.
            if (x == previous || (isNewton && Math.Abs(excess) <= 1e-5 * tail))
                break;
        }

        return x;
    }
}
