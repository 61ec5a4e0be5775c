using Elgm.Data;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// A quick fit of one normal distribution to censored values. Under heavy censoring the recorded numbers hardly vary,
/// and only a fit shows how far the values range. It works on a histogram, so the rows are read once.
/// </summary>
/// <remarks>The log likelihood is concave in (a, b), where z = ax − b is standard normal (Olsen, 1978).</remarks>
internal static class CensoredNormal
{
    private const int Bins = 64;
    private const int MostSteps = 100;

    // The fit is then within a millionth of a standard error of its maximum.
    private const double Tolerance = 1e-12;

    /// <param name="ends">Each row's known end.</param>
    /// <param name="censoring">Where the values are from those.</param>
    /// <param name="recorded">The mean and sd of the ends.</param>
    public static PredictorScale Fit(NumberColumn ends, Censoring censoring, PredictorScale recorded)
    {
        List<Bin> bins = Histogram(ends, censoring, recorded);
        if (bins.TrueForAll(bin => bin.Side == Side.At))
            return recorded;

        // One more observation, half on each side of the mean, keeps the fit finite where no value is exact.
        double half = ends.OneObservation() / 2;
        bins.AddRange([new Bin(-1, Side.At, half), new Bin(1, Side.At, half)]);

        (double a, double b) = Maximise(bins);
        return new(recorded.Centre + recorded.Spread * b / a, recorded.Spread / a);
    }

    /// <summary>A row's weight is shared between the two nearest bins, so that rounding error cannot move it.</summary>
    private static List<Bin> Histogram(NumberColumn ends, Censoring censoring, PredictorScale recorded)
    {
        (double low, double high) = ends.Range();
        double width = (high - low) / (Bins - 1);
        double[] weights = new double[Enum.GetValues<Side>().Length * Bins];
        ReadOnlySpan<double> values = ends.Values.Span;
        for (int row = 0; row < values.Length; row++)
        {
            double place = (values[row] - low) / width;
            int left = Math.Min((int)place, Bins - 2);
            int bin = (int)censoring.SideOf(row) * Bins + left;
            weights[bin] += ends.WeightOf(row) * (left + 1 - place);
            weights[bin + 1] += ends.WeightOf(row) * (place - left);
        }

        ends.CompleteSums(weights);
        double Standardised(int bin) => (low + bin % Bins * width - recorded.Centre) / recorded.Spread;
        IEnumerable<Bin> all = weights.Select((weight, bin) => new Bin(Standardised(bin), (Side)(bin / Bins), weight));
        return [.. all.Where(bin => bin.Weight > 0)];
    }

    /// <summary>Newton's method, halving any step that does not rise.</summary>
    private static (double A, double B) Maximise(List<Bin> bins)
    {
        double[] point = [1, 0];
        Expansion here = Expand(bins, point);
        double length = 1;
        for (int step = 0; step < MostSteps && here.Step.Dot(here.Gradient) > Tolerance; step++)
        {
            double[] next = point.Plus(length, here.Step);
            Expansion there = Expand(bins, next);
            if (there.Value >= here.Value)
            {
                point = next;
                here = there;
                length = 1;
            }
            else
            {
                length /= 2;
            }
        }

        return (point[0], point[1]);
    }

    private static Expansion Expand(List<Bin> bins, double[] point)
    {
        double a = point[0];
        double value = 0;
        double[] gradient = new double[2];
        double[,] curvature = new double[2, 2];
        foreach ((double x, Side side, double weight) in bins)
        {
            (double own, double slope, double bend) = InZ(side, a * x - point[1]);
            double exact = side == Side.At ? weight : 0;

            // ∂z/∂a = x and ∂z/∂b = −1, and an exact value has the Jacobian a.
            value += weight * own + exact * Math.Log(a);
            gradient[0] += weight * slope * x + exact / a;
            gradient[1] -= weight * slope;
            curvature[0, 0] += exact / (a * a) - weight * bend * x * x;
            curvature[0, 1] += weight * bend * x;
            curvature[1, 1] -= weight * bend;
        }

        curvature[1, 0] = curvature[0, 1];
        return new Expansion(value, gradient, curvature.Inverse()?.Times(gradient) ?? [0, 0]);
    }

    /// <summary>−z²/2, log Φ(z) or log Φ(−z), with two derivatives.</summary>
    private static (double Value, double First, double Second) InZ(Side side, double z)
    {
        if (side == Side.At)
            return (-z * z / 2, -z, -1);
        double sign = side == Side.Below ? 1 : -1;
        Taylor<Scalar> tail = Smooth.LogNormalCdf<Scalar>(sign * z);
        return (tail.Value.Sum(), sign * tail.First.Sum(), tail.Second.Sum());
    }

    private sealed record Bin(double X, Side Side, double Weight);

    private sealed record Expansion(double Value, double[] Gradient, double[] Step);
}
