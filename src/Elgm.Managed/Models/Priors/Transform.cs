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
        (Support, _own) = (support, own);
        Sign = own?.Expand(0).First < 0 ? -1 : 1;
    }

    public Interval Support { get; }

    /// <summary>−1 if the caller's map is decreasing, and θ here is minus theirs.</summary>
    public int Sign { get; }

    /// <summary>Whether the value grows as exp θ.</summary>
    public bool IsExponential => double.IsFinite(Support.Low) && !double.IsFinite(Support.High);

    public Mapped Map(double theta)
    {
        (double low, double high) = Support;
        if (_own?.Expand(Sign * theta) is var (value, first, second))
            return new(value, Sign * first, Math.Log(Sign * first), Sign * second / first);
        if (!double.IsFinite(low))
            return double.IsFinite(high)
                ? new(high - Math.Exp(-theta), Math.Exp(-theta), -theta, -1)
                : new(theta, 1, 0, 0);
        if (!double.IsFinite(high))
            return new(low + Math.Exp(theta), Math.Exp(theta), theta, 1);
        var share = new Logistic<Scalar>(theta);
        (double p, double q, double width) = (share.P.Sum(), share.Q.Sum(), high - low);
        return new(
            theta < 0 ? low + width * p : high - width * q,
            width * p * q,
            Math.Log(width) + (share.LogP + share.LogQ).Sum(),
            q - p
        );
    }

    public double ToTheta(double x)
    {
        (double low, double high) = Support;
        if (_own is not null)
            return Bisect(x);
        return double.IsFinite(low) ? Math.Log(double.IsFinite(high) ? (x - low) / (high - x) : x - low)
            : double.IsFinite(high) ? -Math.Log(high - x)
            : x;
    }

    private double Bisect(double x)
    {
        double low = -1,
            high = 1;
        while (Map(low).Value > x && low > -1e100)
            low *= 2;
        while (Map(high).Value < x && high < 1e100)
            high *= 2;
        while (high - low > 1e-15 * (1 + Math.Abs(low)))
            (low, high) = Map((low + high) / 2).Value < x ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }
}

/// <summary>A point x(θ) of a <see cref="Transform"/>.</summary>
/// <param name="Value">x.</param>
/// <param name="Slope">dx/dθ.</param>
/// <param name="LogSlope">log dx/dθ.</param>
/// <param name="LogSlopeDerivative">The derivative of that in θ.</param>
internal readonly record struct Mapped(double Value, double Slope, double LogSlope, double LogSlopeDerivative);
