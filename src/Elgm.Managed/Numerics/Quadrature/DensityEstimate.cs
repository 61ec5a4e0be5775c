using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace Elgm.Numerics;

/// <summary>
/// A smooth density from weighted draws: a log-spline (Kooperberg and Stone, 1991), fitted to their histogram by Poisson
/// regression. It has the draws' mass about every knot, so its moments and quantiles are theirs, whatever the shape.
/// </summary>
internal sealed class DensityEstimate
{
    private const int Bins = Histogram.Bins;
    private const int Reach = BlendedParabolas.Reach;

    // Knots lie at evenly spaced normal scores, as far out as each has this many draws' worth beyond it.
    private const double KnotSpacing = 0.5;
    private const int KnotsPerSide = 8;
    private const double FewestDraws = 8;

    // The prior sd of the change in the log density's curvature from one knot to the next, over the gap between them.
    private const double Wiggle = 1;

    private const int MostSteps = 30;

    private readonly Histogram _histogram;

    // The knots' places, in bins.
    private readonly double[] _knots;
    private readonly BlendedParabolas _spline;

    // For each bin: the first value that bears on it, the weights of those that do, and the draws to a unit of its mass.
    private readonly int[] _first = new int[Bins];
    private readonly double[] _basis = new double[Bins * Reach];
    private readonly double[] _trust = new double[Bins];

    private DensityEstimate(Histogram histogram, double[] knots)
    {
        _histogram = histogram;
        _knots = knots;
        _spline = new(knots);
    }

    /// <summary>The density of some values, under weights that sum to one.</summary>
    public static LogCurve Of(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        var histogram = Histogram.Of(values, weights);
        (double[] places, double[] guess) = PlaceKnots(histogram);
        Knot[]? knots = places.Length >= 3 ? new DensityEstimate(histogram, places).Fit(guess) : null;
        return new LogCurve(knots ?? CoveringNormal(histogram));
    }

    /// <summary>The places, and a first log mass of a bin at each: φ(z) over the bins to a unit of z.</summary>
    private static (double[] Places, double[] Guess) PlaceKnots(Histogram histogram)
    {
        double PlaceOf(double score) => histogram.PlaceOf(Normal.CDF(0, 1, score));

        List<double> places = [];
        List<double> guess = [];
        for (int k = -KnotsPerSide; k <= KnotsPerSide; k++)
        {
            double score = k * KnotSpacing;
            double place = PlaceOf(score);
            int bin = Math.Clamp((int)Math.Round(place), 0, Bins - 1);
            bool isSupported = Math.Abs(score) <= 1 || Draws(histogram, k < 0 ? ..(bin + 1) : bin..) >= FewestDraws;
            if (!isSupported || (places.Count > 0 && place < places[^1] + 1))
                continue;

            double binsPerScore = (PlaceOf(score + KnotSpacing / 2) - PlaceOf(score - KnotSpacing / 2)) / KnotSpacing;
            places.Add(place);
            guess.Add(Normal.PDFLn(0, 1, score) - Math.Log(Math.Max(1, binsPerScore)));
        }

        SplitWideGaps(places, guess);
        return ([.. places], [.. guess]);
    }

    /// <summary>A shelf of low density holds few quantiles, and its shape would be lost between them.</summary>
    private static void SplitWideGaps(List<double> places, List<double> guess)
    {
        const double Wide = 3;
        if (places.Count < 3)
            return;

        double narrowest = places.Zip(places.Skip(1), (left, right) => right - left).Min();
        for (int k = places.Count - 1; k > 0; k--)
        {
            if (places[k] - places[k - 1] < Wide * narrowest)
                continue;
            places.Insert(k, (places[k - 1] + places[k]) / 2);
            guess.Insert(k, (guess[k - 1] + guess[k]) / 2);
        }
    }

    /// <summary>How many equally weighted draws some bins are worth.</summary>
    private static double Draws(Histogram histogram, Range bins) =>
        Math.Pow(Sum(histogram.Mass.AsSpan(bins)), 2) / (Sum(histogram.Squares.AsSpan(bins)) + double.Epsilon);

    [MethodImpl(Hot)]
    private static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum;
    }

    /// <summary>When a few draws have all the weight, a normal density that covers them stands in.</summary>
    private static Knot[] CoveringNormal(Histogram histogram)
    {
        double middle = histogram.ValueAt(histogram.PlaceOf(0.5));
        double sd = histogram.Width * Bins / 8;
        return [.. Enumerable.Range(-1, 3).Select(z => new Knot(middle + z * sd, -z * z / 2.0, -z / sd))];
    }

    /// <summary>Newton's method on the values at the knots; null if it breaks down.</summary>
    private Knot[]? Fit(double[] values)
    {
        LayOutBins();
        double[,] penalty = Penalty();
        for (int step = 0; step < MostSteps; step++)
        {
            double[] gradient = Array.ConvertAll(penalty.Times(values), pull => -pull);
            double[,] curvature = (double[,])penalty.Clone();
            AddLikelihood(values, gradient, curvature);
            if (curvature.Root()?.SolveWithRoot(gradient) is not { } move)
                return null;

            double longest = move.Max(Math.Abs);
            values = values.Plus(Math.Min(1, 1 / longest), move);
            if (longest < 0.003)
                break;
        }

        double width = _histogram.Width;
        Knot At(double place, int k) =>
            new(_histogram.ValueAt(place), values[k] - Math.Log(width), _spline.Slope(k, values) / width);
        return double.IsFinite(values.Sum()) ? WithSteadyEnd([.. _knots.Select(At)]) : null;
    }

    /// <summary>
    /// The last slope sets the whole upper tail, which can rule an exponential's moments, and it rests on a handful of
    /// draws. It is made at least as steep as the chord of the last two intervals.
    /// </summary>
    private static Knot[] WithSteadyEnd(Knot[] knots)
    {
        double chord = (knots[^1].Value - knots[^3].Value) / (knots[^1].X - knots[^3].X);
        knots[^1] = knots[^1] with { Slope = Math.Min(knots[^1].Slope, chord) };
        return knots;
    }

    /// <summary>Bins count for one more interval past each last knot. Further out a parabola's swings would rule the fit.</summary>
    private void LayOutBins()
    {
        double overall = 1 / Sum(_histogram.Squares);
        double[] edges = [2 * _knots[0] - _knots[1], .. _knots, 2 * _knots[^1] - _knots[^2]];
        int[] firstBins = Array.ConvertAll(edges, edge => Math.Clamp((int)Math.Ceiling(edge), 0, Bins));
        for (int below = -1; below < _knots.Length; below++)
        {
            int start = firstBins[below + 1];
            int end = firstBins[below + 2];
            double mass = Sum(_histogram.Mass.AsSpan(start..end));
            double trust = mass > 0 ? Draws(_histogram, start..end) / mass : overall;
            for (int bin = start; bin < end; bin++)
            {
                _first[bin] = _spline.AddWeights(bin, below, _basis.AsSpan(bin * Reach, Reach));
                _trust[bin] = trust;
            }
        }
    }

    /// <summary>The precision of the prior, which leaves a parabola free, and so a normal density or an exponential tail.</summary>
    private double[,] Penalty()
    {
        double[] Change(int k)
        {
            double scale = Math.Pow(_knots[k + 1] - _knots[k], 2) / Wiggle;
            double[] row = new double[_knots.Length];
            for (int m = 0; m < 3; m++)
            {
                row[k + m] += scale * _spline.Leading(k + 1, m);
                row[k - 1 + m] -= scale * _spline.Leading(k, m);
            }

            return row;
        }

        return SmallMatrix.SumOfSquares(_knots.Length, [.. Enumerable.Range(1, _knots.Length - 3).Select(Change)]);
    }

    /// <summary>With f the curve at a bin, its log likelihood is trust · (mass · f − exp f). Fills the lower triangle.</summary>
    [MethodImpl(Hot)]
    private void AddLikelihood(double[] values, double[] gradient, double[,] curvature)
    {
        for (int bin = 0; bin < Bins; bin++)
        {
            if (_trust[bin] == 0)
                continue;

            int first = _first[bin];
            ReadOnlySpan<double> basis = _basis.AsSpan(bin * Reach, Math.Min(Reach, values.Length - first));
            double logMass = 0;
            for (int a = 0; a < basis.Length; a++)
                logMass += basis[a] * values[first + a];

            double expected = _trust[bin] * Math.Exp(Math.Min(logMass, 0));
            double excess = _trust[bin] * _histogram.Mass[bin] - expected;
            for (int a = 0; a < basis.Length; a++)
            {
                gradient[first + a] += excess * basis[a];
                for (int b = 0; b <= a; b++)
                    curvature[first + a, first + b] += expected * basis[a] * basis[b];
            }
        }
    }
}
