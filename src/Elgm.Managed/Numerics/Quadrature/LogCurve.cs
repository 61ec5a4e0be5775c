namespace Elgm.Numerics;

/// <summary>The logarithm of an unnormalised density, and its slope, at one point.</summary>
internal readonly record struct Knot(double X, double Value, double Slope);

/// <summary>
/// A density on the line, known at a few knots. Its logarithm is the cubic through each pair of neighbours, and past
/// the last knots a parabola or a straight line, so that it is exact for a normal density and for an exponential tail.
/// </summary>
internal sealed class LogCurve
{
    private const int CellsPerInterval = 48,
        CellsPerTail = 128;

    // How far the logarithm falls in a tail before the table ends.
    private const double TailDepth = 14;

    private readonly Knot[] _knots;
    private readonly double[] _x,
        _density,
        _cumulative;

    /// <param name="knots">At least two, ascending.</param>
    public LogCurve(Knot[] knots)
    {
        _knots = knots;
        var x = new List<double>();
        Fill(x, knots[0].X - TailLength(0, 1), knots[0].X, CellsPerTail);
        for (int k = 1; k < knots.Length; k++)
            Fill(x, knots[k - 1].X, knots[k].X, CellsPerInterval);
        double end = knots[^1].X + TailLength(knots.Length - 1, knots.Length - 2);
        Fill(x, knots[^1].X, end, CellsPerTail);
        _x = [.. x, end];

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

    public double Mean => Expectation(x => x);

    public double StandardDeviation
    {
        get
        {
            double mean = Mean;
            return Math.Sqrt(Expectation(x => (x - mean) * (x - mean)));
        }
    }

    /// <summary>The normalised density; zero beyond the table.</summary>
    public double Density(double x) => x >= _x[0] && x <= _x[^1] ? Math.Exp(LogUnnormalised(x) - LogIntegral) : 0;

    public double Cumulative(double x) => Interpolate(_x, _cumulative, x) / _cumulative[^1];

    public double Quantile(double probability) => Interpolate(_cumulative, _x, probability * _cumulative[^1]);

    public double Expectation(Func<double, double> function)
    {
        double sum = 0;
        for (int i = 0; i < _x.Length; i++)
            sum += (_x[Math.Min(i + 1, _x.Length - 1)] - _x[Math.Max(i - 1, 0)]) / 2 * _density[i] * function(_x[i]);
        return sum / _cumulative[^1];
    }

    /// <summary>The expectation of a function known only at the knots, by the parabola through the three nearest.</summary>
    public double Expectation(double[] atKnots) =>
        Expectation(x =>
        {
            int count = Math.Min(3, _knots.Length),
                after = IntervalOf(x) + 1;
            int nearest = x - _knots[after - 1].X < _knots[after].X - x ? after - 1 : after;
            int first = Math.Clamp(nearest - 1, 0, _knots.Length - count);
            double sum = 0;
            for (int a = first; a < first + count; a++)
            {
                double term = atKnots[a];
                for (int b = first; b < first + count; b++)
                    term *= a == b ? 1 : (x - _knots[b].X) / (_knots[a].X - _knots[b].X);
                sum += term;
            }

            return sum;
        });

    private static void Fill(List<double> x, double from, double to, int cells)
    {
        for (int i = 0; to > from && i < cells; i++)
            x.Add(from + (to - from) * i / cells);
    }

    private static double Interpolate(double[] from, double[] to, double value)
    {
        int found = Array.BinarySearch(from, value),
            after = ~found;
        if (found >= 0 || after == 0 || after == from.Length)
            return to[found >= 0 ? found : Math.Max(after - 1, 0)];
        return double.Lerp(to[after - 1], to[after], (value - from[after - 1]) / (from[after] - from[after - 1]));
    }

    /// <summary>The curvature of a tail: that of the last interval's cubic at its end, but never convex.</summary>
    private double TailCurvature(int last, int before)
    {
        (Knot end, Knot inner) = (_knots[last], _knots[before]);
        double h = end.X - inner.X;
        return Math.Min(0, (4 * end.Slope + 2 * inner.Slope - 6 * (end.Value - inner.Value) / h) / h);
    }

    /// <summary>Where the tail has fallen by its depth. A curve that still rises at its last knot is cut off there.</summary>
    private double TailLength(int last, int before)
    {
        double fall = -_knots[last].Slope * Math.Sign(last - before);
        return fall > 0
            ? 2 * TailDepth / (fall + Math.Sqrt(fall * fall - 2 * TailDepth * TailCurvature(last, before)))
            : 0;
    }

    private int IntervalOf(double x)
    {
        int k = 0;
        while (k < _knots.Length - 2 && x > _knots[k + 1].X)
            k++;
        return k;
    }

    private double LogUnnormalised(double x)
    {
        int k = IntervalOf(x);
        (Knot left, Knot right) = (_knots[k], _knots[k + 1]);
        if (x < left.X || x > right.X)
        {
            (Knot end, double curvature) =
                x < left.X ? (left, TailCurvature(k, k + 1)) : (right, TailCurvature(k + 1, k));
            return end.Value + (x - end.X) * (end.Slope + curvature * (x - end.X) / 2);
        }

        double h = right.X - left.X,
            t = (x - left.X) / h,
            rise = right.Value - left.Value;
        double cubic =
            left.Value + t * rise + t * (1 - t) * ((1 - t) * (h * left.Slope - rise) - t * (h * right.Slope - rise));

        // A concave curve stays under both tangents. One stray slope would otherwise raise a spike that holds all the mass.
        double tangents = Math.Min(left.Value + t * h * left.Slope, right.Value - (1 - t) * h * right.Slope);
        return Math.Min(cubic, Math.Max(tangents, Math.Max(left.Value, right.Value)) + 0.5);
    }
}
