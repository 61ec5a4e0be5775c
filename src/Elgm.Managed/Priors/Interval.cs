using Elgm.Calculus;

namespace Elgm.Priors;

/// <summary>
/// An open interval, and the increasing map onto it from the quadrature's scale: exp for a half-line, and the logistic
/// function for a bounded one. On (−1, 1) that is Fisher's z, doubled.
/// </summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Positive { get; } = new(0, double.PositiveInfinity);

    public static Interval Correlation { get; } = new(-1, 1);

    public bool IsBounded => double.IsFinite(High);

    public bool Contains(double x) => Low < x && x < High;

    public bool Contains(Interval other) => Low <= other.Low && other.High <= High;

    public Mapped Map(double theta)
    {
        if (!IsBounded)
            return new(Low + Math.Exp(theta), Math.Exp(theta), theta, 1);
        var share = new Logistic<Scalar>(theta);
        (double p, double q, double width) = (share.P.Sum(), share.Q.Sum(), High - Low);
        double value = theta < 0 ? Low + width * p : High - width * q;
        return new(value, width * p * q, Math.Log(width) + (share.LogP + share.LogQ).Sum(), q - p);
    }

    public double ToTheta(double x) => Math.Log(IsBounded ? (x - Low) / (High - x) : x - Low);

    public override string ToString() => $"({Wording.Exact(Low)}, {(IsBounded ? Wording.Exact(High) : "∞")})";
}

/// <summary>A point x(θ) of an <see cref="Interval"/>.</summary>
/// <param name="Value">x.</param>
/// <param name="Slope">dx/dθ.</param>
/// <param name="LogSlope">log dx/dθ.</param>
/// <param name="LogSlopeDerivative">The derivative of that in θ.</param>
internal readonly record struct Mapped(double Value, double Slope, double LogSlope, double LogSlopeDerivative);
