using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace Elgm.Numerics;

/// <summary>
/// A smooth density from weighted draws. At each knot it fits a parabola to the log density by local likelihood (Loader,
/// 1996), which has no bias for a normal density or an exponential tail, and so allows wide windows.
/// </summary>
internal sealed class DensityEstimate
{
    private const int Bins = 1024;

    // Knots lie at evenly spaced normal scores.
    private const double KnotSpacing = 0.5;
    private const int KnotsPerSide = 9;

    // A knot in a tail needs this many draws' worth in its window.
    private const double FewestDraws = 12;

    // Each bin's sum of weights, and of their squares.
    private readonly double[] _mass = new double[Bins + 1];
    private readonly double[] _squares = new double[Bins + 1];
    private readonly double _low;
    private readonly double _binWidth;

    private DensityEstimate(double low, double high)
    {
        _low = low;
        _binWidth = (high - low) / (Bins - 1);
    }

    /// <summary>The density of some values, under weights that sum to one.</summary>
    public static LogCurve Of(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        (double low, double high) = Extent(values, weights);
        var estimate = new DensityEstimate(low, high);
        estimate.Add(values, weights);
        return new LogCurve(estimate.Knots());
    }

    /// <summary>The range of the values that have any weight to speak of.</summary>
    [MethodImpl(Hot)]
    private static (double Low, double High) Extent(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        for (int i = 0; i < values.Length; i++)
        {
            if (weights[i] <= 1e-12 || !double.IsFinite(values[i]))
                continue;
            low = double.MinNative(low, values[i]);
            high = double.MaxNative(high, values[i]);
        }

        return (low, Math.Max(high, low + 1e-9 * (1 + Math.Abs(low))));
    }

    /// <summary>Each weight is shared between the two nearest bins.</summary>
    [MethodImpl(Hot)]
    private void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double binsPerUnit = 1 / _binWidth;
        for (int i = 0; i < values.Length; i++)
        {
            double position = (values[i] - _low) * binsPerUnit;
            if (!(position >= 0 && position < Bins))
                continue;
            int bin = (int)position;
            double upper = (position - bin) * weights[i];
            _mass[bin] += weights[i] - upper;
            _mass[bin + 1] += upper;
            _squares[bin] += weights[i] * weights[i];
        }
    }

    private Knot[] Knots()
    {
        double[] cumulative = new double[Bins + 2];
        for (int bin = 0; bin <= Bins; bin++)
            cumulative[bin + 1] = cumulative[bin] + _mass[bin];

        // The place of a normal score, in bins.
        double Place(double score)
        {
            double share = Normal.CDF(0, 1, score) * cumulative[^1];
            int found = Array.BinarySearch(cumulative, share);
            int bin = Math.Clamp(found < 0 ? ~found - 1 : found, 0, Bins);
            return bin - 0.5 + (_mass[bin] > 0 ? (share - cumulative[bin]) / _mass[bin] : 0);
        }

        double[] places = SmallMatrix.Vector(2 * KnotsPerSide + 3, k => Place((k - KnotsPerSide - 1) * KnotSpacing));
        double draws = 1 / _squares.Sum();
        List<Knot> knots = [];
        for (int k = 1; k < places.Length - 1; k++)
        {
            // The window, in units of the score, is wider with fewer draws, and in the tails.
            double score = Math.Abs(k - KnotsPerSide - 1) * KnotSpacing;
            double window = Math.Pow(draws, -1.0 / 9) * (0.55 + 0.08 * score);
            double binsPerScore = (places[k + 1] - places[k - 1]) / (2 * KnotSpacing);
            (Knot knot, double local) = Fit(places[k], Math.Max(1, window * binsPerScore));
            bool isApart = knots.Count == 0 || knot.X > knots[^1].X + _binWidth / 2;
            if (isApart && (local >= FewestDraws || score <= 1) && double.IsFinite(knot.Value + knot.Slope))
                knots.Add(knot);
        }

        return knots.Count >= 3 ? [.. knots] : Normal3(places[KnotsPerSide + 1]);
    }

    /// <summary>When a few draws have all the weight, a normal density that covers them stands in.</summary>
    private Knot[] Normal3(double middle)
    {
        double sd = _binWidth * Bins / 8;
        return
        [
            .. Enumerable.Range(-1, 3).Select(z => new Knot(_low + middle * _binWidth + z * sd, -z * z / 2.0, -z / sd)),
        ];
    }

    /// <summary>
    /// Under a normal window of sd h let the weights have total m, mean μ and variance v. The local parabola has the value
    /// log(m / √(2πv)) − μ²/2v, and the slope μ/v.
    /// </summary>
    [MethodImpl(Hot)]
    private (Knot Knot, double Draws) Fit(double place, double window)
    {
        int first = Math.Max(0, (int)(place - 5.5 * window));
        int last = Math.Min(Bins, (int)(place + 5.5 * window) + 1);

        // The window's height goes from bin to bin by a ratio, which itself changes by a constant one.
        double rate = 1 / (window * window);
        double height = Math.Exp(-rate * (first - place) * (first - place) / 2);
        double ratio = Math.Exp(-rate * (first - place + 0.5));
        double decay = Math.Exp(-rate);
        double total = 0;
        double sum = 0;
        double sumOfSquares = 0;
        double squaredWeights = 0;
        for (int bin = first; bin <= last; bin++)
        {
            double weight = height * _mass[bin];
            total += weight;
            sum += weight * (bin - place);
            sumOfSquares += weight * (bin - place) * (bin - place);
            squaredWeights += height * height * _squares[bin];
            height *= ratio;
            ratio *= decay;
        }

        // Among few draws the variance is noisy, and is drawn towards that of a straight log density.
        double draws = total * total / squaredWeights;
        double mean = sum / total;
        double variance = double.Lerp(sumOfSquares / total - mean * mean, window * window, 2 / (2 + draws));
        double value = Math.Log(total / (_binWidth * Math.Sqrt(Math.Tau * variance))) - mean * mean / (2 * variance);
        return (new Knot(_low + place * _binWidth, value, mean / variance / _binWidth), draws);
    }
}
