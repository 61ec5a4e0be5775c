using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The increasing map from a coordinate θ onto an interval: the identity for the line, exp for a half-line, and the
/// logistic function for a bounded interval, which on (−1, 1) makes θ twice Fisher's z. Or else the caller's own map.
/// </summary>
internal sealed class Transform
{
    private readonly IFunction? _own;

    public Transform(Interval support, IFunction? own)
    {
        Support = support;
        _own = own;
        Sign = own?.Expand(0).First < 0 ? -1 : 1;
    }

    public Interval Support { get; }

    /// <summary>−1 if the caller's map is decreasing, and θ here is minus theirs.</summary>
    public int Sign { get; }

    /// <summary>Whether the value grows as exp θ.</summary>
    public bool IsExponential => double.IsFinite(Support.Low) && !double.IsFinite(Support.High);

    /// <summary>x(θ) alone.</summary>
    public double ValueAt(double theta)
    {
        (double low, double high) = Support;
        if (_own is not null)
            return _own.Expand(Sign * theta).Value;
        if (!double.IsFinite(low))
            return double.IsFinite(high) ? high - Math.Exp(-theta) : theta;
        if (!double.IsFinite(high))
            return low + Math.Exp(theta);

        // Measured from the nearer end, so that a small gap keeps its digits.
        double gap = (high - low) / (1 + Math.Exp(Math.Abs(theta)));
        return theta < 0 ? low + gap : high - gap;
    }

    public Mapped Map(double theta)
    {
        (double low, double high) = Support;
        if (_own?.Expand(Sign * theta) is var (value, first, second))
            return new(value, Sign * first, Math.Log(Sign * first), Sign * second / first);

        double x = ValueAt(theta);
        if (!double.IsFinite(low))
            return double.IsFinite(high) ? new(x, Math.Exp(-theta), -theta, -1) : new(x, 1, 0, 0);
        if (!double.IsFinite(high))
            return new(x, Math.Exp(theta), theta, 1);

        // dx/dθ = width · pq, with p = 1 / (1 + exp −θ) and q = 1 − p.
        var share = new Logistic<Scalar>(theta);
        double p = share.P.Sum();
        double q = share.Q.Sum();
        double width = high - low;
        return new(x, width * p * q, Math.Log(width) + (share.LogP + share.LogQ).Sum(), q - p);
    }

    public double ToTheta(double x)
    {
        (double low, double high) = Support;
        if (_own is not null)
            return Bisect(x);
        if (!double.IsFinite(low))
            return double.IsFinite(high) ? -Math.Log(high - x) : x;
        return Math.Log(double.IsFinite(high) ? (x - low) / (high - x) : x - low);
    }

    private double Bisect(double x)
    {
        double low = -1;
        double high = 1;
        while (ValueAt(low) > x && low > -1e100)
            low *= 2;
        while (ValueAt(high) < x && high < 1e100)
            high *= 2;
        while (high - low > 1e-15 * (1 + Math.Abs(low)))
        {
            double middle = (low + high) / 2;
            if (ValueAt(middle) < x)
                low = middle;
            else
                high = middle;
        }

        return low;
    }
}

/// <summary>A point x(θ) of a <see cref="Transform"/>.</summary>
/// <param name="Value">x.</param>
/// <param name="Slope">dx/dθ.</param>
/// <param name="LogSlope">log dx/dθ.</param>
/// <param name="LogSlopeDerivative">The derivative of that in θ.</param>
internal readonly record struct Mapped(double Value, double Slope, double LogSlope, double LogSlopeDerivative);
