using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>Weighted draws in narrow bins. Each weight is shared between the two nearest.</summary>
internal sealed class Histogram
{
    public const int Bins = 768;

    private readonly double _low;
    private readonly double[] _cumulative = new double[Bins + 1];

    private Histogram(double low, double high)
    {
        _low = low;
        Width = (high - low) / (Bins - 1);
    }

    public double Width { get; }

    /// <summary>Each bin's sum of weights.</summary>
    public double[] Mass { get; } = new double[Bins];

    /// <summary>And of their squares.</summary>
    public double[] Squares { get; } = new double[Bins];

    public static Histogram Of(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        (double low, double high) = Extent(values, weights);
        var histogram = new Histogram(low, high);
        histogram.Add(values, weights);
        return histogram;
    }

    /// <summary>The value at a place, which is counted in bins.</summary>
    public double ValueAt(double place) => _low + place * Width;

    /// <summary>The place below which lies some share of the mass.</summary>
    public double PlaceOf(double share)
    {
        double mass = share * _cumulative[^1];
        int found = Array.BinarySearch(_cumulative, mass);
        int bin = Math.Clamp(found < 0 ? ~found - 1 : found, 0, Bins - 1);
        double within = Mass[bin] > 0 ? (mass - _cumulative[bin]) / Mass[bin] : 0;
        return bin - 0.5 + within;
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

    [MethodImpl(Hot)]
    private void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double binsPerUnit = 1 / Width;
        for (int i = 0; i < values.Length; i++)
        {
            double place = (values[i] - _low) * binsPerUnit;
            if (!(place >= 0 && place < Bins - 0.5))
                continue;

            int bin = Math.Min((int)place, Bins - 2);
            double upper = Math.Min(1, place - bin);
            Mass[bin] += (1 - upper) * weights[i];
            Mass[bin + 1] += upper * weights[i];
            Squares[bin] += (1 - upper) * weights[i] * weights[i];
            Squares[bin + 1] += upper * weights[i] * weights[i];
        }

        for (int bin = 0; bin < Bins; bin++)
            _cumulative[bin + 1] = _cumulative[bin] + Mass[bin];
    }
}
