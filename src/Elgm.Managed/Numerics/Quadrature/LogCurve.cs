using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>The logarithm of an unnormalised density, and its slope, at one point.</summary>
internal readonly record struct Knot(double X, double Value, double Slope);

/// <summary>
/// A density on the line, known at a few knots. Its logarithm is the cubic through each pair of neighbours, and past
/// the last knots a parabola or a straight line, so that it is exact for a normal density and for an exponential tail.
/// </summary>
internal sealed class LogCurve
{
    private const int CellsPerTail = 128;

    // How far the logarithm falls in a tail before the table ends.
    private const double TailDepth = 14;

    private readonly Knot[] _knots;

    // A table of the density, relative to its top, and of its integral by trapezoids.
    private readonly double[] _x;
    private readonly double[] _density;
    private readonly double[] _cumulative;

    /// <param name="knots">At least two, ascending.</param>
    /// <param name="cellsPerInterval">How finely the table divides the gap between two knots.</param>
    public LogCurve(Knot[] knots, int cellsPerInterval = 48)
    {
        _knots = knots;
        _x = TablePlaces(cellsPerInterval);
        double[] logs = Array.ConvertAll(_x, LogUnnormalised);
        double top = logs.Max();
        _density = Array.ConvertAll(logs, log => Math.Exp(log - top));
        _cumulative = new double[_x.Length];
        for (int i = 1; i < _x.Length; i++)
            _cumulative[i] = _cumulative[i - 1] + (_x[i] - _x[i - 1]) * (_density[i] + _density[i - 1]) / 2;
        LogIntegral = top + Math.Log(_cumulative[^1]);
    }

    /// <summary>The logarithm of the area under the unnormalised density.</summary>
    public double LogIntegral { get; }

    public IReadOnlyList<Knot> Knots => _knots;

    /// <summary>The normalised density; zero beyond the table.</summary>
    public double Density(double x) => x >= _x[0] && x <= _x[^1] ? Math.Exp(LogUnnormalised(x) - LogIntegral) : 0;

    public double Cumulative(double x) => Interpolate(_x, _cumulative, x) / _cumulative[^1];

    public double Quantile(double probability) => Interpolate(_cumulative, _x, probability * _cumulative[^1]);

    public double Expectation(Func<double, double> function) => Average(Array.ConvertAll(_x, function.Invoke));

    /// <summary>The mean and sd of a function.</summary>
    public (double Mean, double Sd) Moments(Func<double, double> function)
    {
        double[] values = Array.ConvertAll(_x, function.Invoke);
        double mean = Average(values);
        foreach (ref double value in values.AsSpan())
            value = (value - mean) * (value - mean);
        return (mean, Math.Sqrt(Average(values)));
    }

    private static double Interpolate(double[] from, double[] to, double value)
    {
        int found = from.AsSpan().BinarySearch(value);
        if (found >= 0)
            return to[found];

        int after = ~found;
        if (after == 0 || after == from.Length)
            return to[Math.Max(after - 1, 0)];
        return double.Lerp(to[after - 1], to[after], (value - from[after - 1]) / (from[after] - from[after - 1]));
    }

    [MethodImpl(Hot)]
    private double Average(double[] values)
    {
        double sum = 0;
        for (int i = 0; i < _x.Length; i++)
        {
            double width = (_x[Math.Min(i + 1, _x.Length - 1)] - _x[Math.Max(i - 1, 0)]) / 2;
            sum += width * _density[i] * values[i];
        }

        return sum / _cumulative[^1];
    }

    private double[] TablePlaces(int cellsPerInterval)
    {
        List<double> places = [];
        void Divide(double from, double to, int cells)
        {
            for (int i = 0; to > from && i < cells; i++)
                places.Add(from + (to - from) * i / cells);
        }

        double end = _knots[^1].X + TailLength(_knots.Length - 1, _knots.Length - 2);
        Divide(_knots[0].X - TailLength(0, 1), _knots[0].X, CellsPerTail);
        for (int k = 1; k < _knots.Length; k++)
            Divide(_knots[k - 1].X, _knots[k].X, cellsPerInterval);
        Divide(_knots[^1].X, end, CellsPerTail);
        return [.. places, end];
    }

    /// <summary>The curvature of a tail: that of the last interval's cubic at its end, but never convex.</summary>
    private double TailCurvature(int last, int before)
    {
        Knot end = _knots[last];
        Knot inner = _knots[before];
        double h = end.X - inner.X;
        return Math.Min(0, (4 * end.Slope + 2 * inner.Slope - 6 * (end.Value - inner.Value) / h) / h);
    }

    /// <summary>Where the tail has fallen by its depth. A curve that still rises at its last knot is cut off there.</summary>
    private double TailLength(int last, int before)
    {
        double fall = -_knots[last].Slope * Math.Sign(last - before);
        if (!(fall > 0))
            return 0;
        return 2 * TailDepth / (fall + Math.Sqrt(fall * fall - 2 * TailDepth * TailCurvature(last, before)));
    }

    private double InTail(int last, int before, double x)
    {
        Knot end = _knots[last];
        return end.Value + (x - end.X) * (end.Slope + TailCurvature(last, before) * (x - end.X) / 2);
    }

    [MethodImpl(Hot)]
    private double LogUnnormalised(double x)
    {
        if (x < _knots[0].X)
            return InTail(0, 1, x);
        if (x > _knots[^1].X)
            return InTail(_knots.Length - 1, _knots.Length - 2, x);

        int k = 0;
        while (x > _knots[k + 1].X)
            k++;
        Knot left = _knots[k];
        Knot right = _knots[k + 1];
        double h = right.X - left.X;
        double t = (x - left.X) / h;
        double rise = right.Value - left.Value;
        double cubic =
            left.Value + t * rise + t * (1 - t) * ((1 - t) * (h * left.Slope - rise) - t * (h * right.Slope - rise));

        // A concave curve stays under both tangents. One stray slope would otherwise raise a spike that holds all the mass.
        double tangents = Math.Min(left.Value + t * h * left.Slope, right.Value - (1 - t) * h * right.Slope);
        return Math.Min(cubic, Math.Max(tangents, Math.Max(left.Value, right.Value)) + 0.5);
    }
}
