using MathNet.Numerics.Distributions;

namespace Elgm.Posteriors;

/// <summary>
/// One part of a mixture: a normal distribution or, if it is skewed, the shifted lognormal with the same three moments.
/// It may have no spread.
/// </summary>
/// <remarks>
/// At the normal score z, the standardised lognormal is (exp(γz − γ²/2) − 1) / t, where t² = exp γ² − 1 and t³ + 3t is
/// the skewness. Far out it is continued as a straight function of z, so that it covers the line.
/// </remarks>
internal readonly struct Component
{
    // The normal score beyond which it is straight.
    private const double StraightFrom = 4;

    // A smaller skewness moves the 95% limits by under a ten-thousandth of an sd.
    private const double LeastSkew = 1e-4;

    private readonly double _t;
    private readonly double _gamma;

    public Component(double weight, double mean, double sd, double skew = 0)
    {
        Weight = weight;
        Mean = mean;
        Sd = sd;
        if (Math.Abs(skew) < LeastSkew)
            return;

        // The one real root of t³ + 3t = skew.
        _t = 2 * Math.Sinh(Math.Asinh(skew / 2) / 3);
        _gamma = Math.CopySign(Math.Sqrt(Math.Log(1 + _t * _t)), _t);
    }

    public double Weight { get; }

    public double Mean { get; }

    public double Sd { get; }

    public bool IsNormal => _t == 0;

    /// <summary>The value whose normal score is z.</summary>
    public double At(double z) => Mean + Sd * Standardised(z).Value;

    /// <summary>φ(z) dz/dx; zero if there is no spread.</summary>
    public double Density(double value)
    {
        if (!(Sd > 0))
            return 0;
        double z = ScoreOf(value);
        return Normal.PDF(0, 1, z) / (Sd * Standardised(z).Slope);
    }

    /// <summary>The probability below a value for side 1, and above it for side −1.</summary>
    public double Tail(double value, int side)
    {
        if (Sd > 0)
            return Normal.CDF(0, 1, side * ScoreOf(value));
        return side * (value - Mean) > 0 ? 1 : 0;
    }

    /// <summary>The inverse of <see cref="At"/>.</summary>
    private double ScoreOf(double value)
    {
        double x = (value - Mean) / Sd;
        if (IsNormal)
            return x;
        double edgeScore = Math.CopySign(StraightFrom, x);
        (double edge, double slope) = Standardised(edgeScore);
        if (Math.Abs(x) < Math.Abs(edge))
            return Math.Log(1 + _t * x) / _gamma + _gamma / 2;
        return edgeScore + (x - edge) / slope;
    }

    /// <summary>(value − mean) / sd at a normal score, and its derivative there.</summary>
    private (double Value, double Slope) Standardised(double z)
    {
        if (IsNormal)
            return (z, 1);
        double curvedPart = Math.Clamp(z, -StraightFrom, StraightFrom);
        double growth = Math.Exp(_gamma * (curvedPart - _gamma / 2));
        double value = (growth * (1 + _gamma * (z - curvedPart)) - 1) / _t;
        return (value, growth * _gamma / _t);
    }
}
