using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Elgm.Models;

/// <summary>
/// ρ(x) = 2¹⁻ᵛ xᵛ Kᵥ(x) / Γ(ν) at x = κ · distance, to about 1e-12 for any ν &gt; 0. A fit needs it millions of times,
/// so it is tabulated once in log x, where it is smooth even at zero, and interpolated by cubics.
/// </summary>
internal sealed class MaternCorrelation(double nu)
{
    private const double EntriesPerUnit = 256;

    private readonly double _firstLogX = FirstLogX(nu);
    private readonly (double Value, double Slope)[] _table = Tabulate(nu);

    /// <summary>log(κ · range) = log √(8ν).</summary>
    public double LogKappaRange { get; } = Math.Log(8 * nu) / 2;

    /// <summary>ρ and its derivative in log x.</summary>
    [MethodImpl(Inline)]
    public (double Value, double Slope) At(double logX)
    {
        double place = (logX - _firstLogX) * EntriesPerUnit;
        if (!(place >= 0 && place < _table.Length - 1))
            return (place < 0 ? 1 : 0, 0);

        // Hermite's cubic in t, which has the value and the slope of the entries at t = 0 and t = 1.
        int k = (int)place;
        double t = place - k;
        double leftSlope = _table[k].Slope / EntriesPerUnit;
        double rightSlope = _table[k + 1].Slope / EntriesPerUnit;
        double rise = _table[k + 1].Value - _table[k].Value;
        double square = 3 * rise - 2 * leftSlope - rightSlope;
        double cube = leftSlope + rightSlope - 2 * rise;
        double value = _table[k].Value + t * (leftSlope + t * (square + t * cube));
        double slope = (leftSlope + t * (2 * square + 3 * t * cube)) * EntriesPerUnit;
        return (value, slope);
    }

    /// <summary>1 − ρ goes as x² or x²ᵛ, whichever is larger, and is below 1e-14 here unless ν is tiny.</summary>
    private static double FirstLogX(double nu) => Math.Max(-60, -18 / Math.Min(nu, 1));

    private static (double Value, double Slope)[] Tabulate(double nu)
    {
        double first = FirstLogX(nu);
        double last = Math.Log(50 + 14 * Math.Sqrt(nu));
        int entries = (int)((last - first) * EntriesPerUnit) + 1;
        return [.. Enumerable.Range(0, entries).Select(k => Integrate(nu, first + k / EntriesPerUnit))];
    }

    /// <summary>
    /// ρ is the mean of exp(−x²/4G) for G ~ gamma(ν). In t = log G the integrand dies quickly at both ends, so the
    /// trapezium rule is exact to rounding, and nothing overflows as the Bessel function would for a large ν.
    /// </summary>
    private static (double Value, double Slope) Integrate(double nu, double logX)
    {
        double logScale = 2 * logX - Math.Log(4);
        double step = Math.Min(0.25, 0.4 / Math.Sqrt(nu));
        double logGamma = SpecialFunctions.GammaLn(nu);
        double lowest = Math.Max(logScale - 4, Math.Log(nu) - 40 / nu - 10 / Math.Sqrt(nu));
        double highest = Math.Log(nu + 45 + 10 * Math.Sqrt(nu));
        double value = 0;
        double slope = 0;
        for (double t = highest; t > lowest; t -= step)
        {
            double ratio = Math.Exp(logScale - t); // x²/4G
            double term = step * Math.Exp(nu * t - Math.Exp(t) - logGamma - ratio);
            value += term;
            slope -= 2 * ratio * term;
        }

        return (value, slope);
    }
}
