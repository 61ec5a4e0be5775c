using MathNet.Numerics.Distributions;

namespace Elgm.Posteriors;

/// <summary>
/// One part of a mixture: a normal distribution or, if it is skewed, the shifted lognormal with the same three moments. Beyond four
/// sds that is continued as a straight function of the normal score, so that it covers the line. It may have no spread.
/// </summary>
internal readonly struct Component
{
    private const double Straight = 4;

    // The standardised value is (exp(γz − γ²/2) − 1) / t, where t² = exp γ² − 1 and t³ + 3t is the skewness.
    private readonly double _t,
        _gamma;

    public Component(double weight, double mean, double sd, double skew = 0)
    {
        (Weight, Mean, Sd) = (weight, mean, sd);
        if (Math.Abs(skew) < 1e-4)
            return;
        _t = 2 * Math.Sinh(Math.Asinh(skew / 2) / 3);
        _gamma = Math.CopySign(Math.Sqrt(Math.Log(1 + _t * _t)), _t);
    }

    public double Weight { get; }

    public double Mean { get; }

    public double Sd { get; }

    public bool IsNormal => _t == 0;

    /// <summary>The value whose normal score is z.</summary>
    public double At(double z) => Mean + Sd * (IsNormal ? z : Bend(z).Value);

    public double Density(double value) =>
        Sd > 0 && ScoreOf(value) is var z ? Normal.PDF(0, 1, z) / (Sd * (IsNormal ? 1 : Bend(z).Slope)) : 0;

    /// <summary>The probability below a value for side 1, and above it for side −1.</summary>
    public double Tail(double value, int side) =>
        Sd > 0 ? Normal.CDF(0, 1, side * ScoreOf(value))
        : side * (value - Mean) > 0 ? 1
        : 0;

    private double ScoreOf(double value)
    {
        double x = (value - Mean) / Sd;
        if (IsNormal)
            return x;
        (double edge, double slope) = Bend(Math.CopySign(Straight, x));
        return Math.Abs(x) < Math.Abs(edge)
            ? Math.Log(1 + _t * x) / _gamma + _gamma / 2
            : Math.CopySign(Straight, x) + (x - edge) / slope;
    }

    private (double Value, double Slope) Bend(double z)
    {
        double inner = Math.Clamp(z, -Straight, Straight),
            growth = Math.Exp(_gamma * (inner - _gamma / 2));
        return ((growth * (1 + _gamma * (z - inner)) - 1) / _t, growth * _gamma / _t);
    }
}
