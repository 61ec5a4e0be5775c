using MathNet.Numerics;

namespace Elgm.Numerics;

/// <summary>f = log(Γ(r + y) / (Γ(r) rʸ)) for r &gt; 0 and y ≥ 0. It vanishes as r → ∞, where the gamma functions cancel.</summary>
internal static class RisingFactorial
{
    // From here on, the first term that Stirling's series leaves out, 1/(1680 r⁷), is below 1e-15.
    private const double Large = 50;

    /// <summary>f and ∂f/∂r.</summary>
    public static (double Value, double Slope) Scaled(double r, double y)
    {
        if (r >= Large)
            return ByStirling(r, y);
        double value = SpecialFunctions.GammaLn(r + y) - SpecialFunctions.GammaLn(r) - y * Math.Log(r);
        double slope = SpecialFunctions.DiGamma(r + y) - SpecialFunctions.DiGamma(r) - y / r;
        return (value, slope);
    }

    private static (double Value, double Slope) ByStirling(double r, double y)
    {
        double log = LaneMath.Log1P<Scalar>(y / r).Sum();
        double value = (r + y - 0.5) * log - y + Stirling(r + y) - Stirling(r);
        double slope = log - y / r + y / (2 * r * (r + y)) + StirlingSlope(r + y) - StirlingSlope(r);
        return (value, slope);
    }

    /// <summary>log Γ(x) − (x − ½) log x + x − ½ log 2π.</summary>
    private static double Stirling(double x) => (1.0 / 12 - (1.0 / 360 - 1 / (1260 * x * x)) / (x * x)) / x;

    private static double StirlingSlope(double x) => -(1.0 / 12 - (1.0 / 120 - 1 / (252 * x * x)) / (x * x)) / (x * x);
}
