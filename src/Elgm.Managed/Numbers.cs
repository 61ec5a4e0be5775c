using System.Numerics;
using System.Runtime.CompilerServices;

namespace Elgm;

/// <summary>Plain summaries of a column.</summary>
internal static class Numbers
{
    [MethodImpl(Hot)]
    public static double Total(ReadOnlySpan<double> values)
    {
        double total = 0;
        foreach (double value in values)
            total += value;
        return total;
    }

    /// <summary>The mean, and zero of nothing.</summary>
    public static double Mean(ReadOnlySpan<double> values) => values.IsEmpty ? 0 : Total(values) / values.Length;

    /// <summary>The sample standard deviation, with n − 1; zero of a single value.</summary>
    [MethodImpl(Hot)]
    public static double StandardDeviation(ReadOnlySpan<double> values)
    {
        double mean = Mean(values);
        double squares = 0;
        foreach (double value in values)
            squares += (value - mean) * (value - mean);
        return Math.Sqrt(squares / Math.Max(values.Length - 1, 1));
    }

    /// <summary>The position of the first NaN or infinity, or −1.</summary>
    [MethodImpl(Hot)]
    public static int FirstNotFinite(ReadOnlySpan<double> values)
    {
        int i = 0;
        while (
            i + Vector<double>.Count <= values.Length
            && Vector.AllWhereAllBitsSet(Vector.IsFinite(new Vector<double>(values[i..])))
        )
            i += Vector<double>.Count;
        for (; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                return i;
        }

        return -1;
    }

    /// <summary>The mean and sd of any mixture, from those of its components.</summary>
    public static (double Mean, double Sd) MixtureMoments((double Weight, double Mean, double Sd)[] parts)
    {
        // Taken about one component's mean, since the weights' rounding error would otherwise scale with a large one.
        double origin = parts.MaxBy(part => part.Weight).Mean;
        double mean = origin + parts.Sum(part => part.Weight * (part.Mean - origin));

        // Var = Σ w (sd² + (m − mean)²)
        double variance = parts.Sum(part =>
            part.Weight * (part.Sd * part.Sd + (part.Mean - mean) * (part.Mean - mean))
        );
        return (mean, Math.Sqrt(variance));
    }

    /// <summary>log Σ exp x.</summary>
    public static double LogSumExp(ReadOnlySpan<double> values)
    {
        double top = double.NegativeInfinity;
        foreach (double value in values)
            top = Math.Max(top, value);
        double sum = 0;
        foreach (double value in values)
            sum += Math.Exp(value - top);
        return double.IsInfinity(top) ? top : top + Math.Log(sum);
    }
}
