using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Elgm.Models;

/// <summary>
/// ρ(x) = 2¹⁻ᵛ xᵛ Kᵥ(x) / Γ(ν) at x = κ · distance, to about 1e-12 for any ν &gt; 0. A fit needs it millions of times, so
/// it is tabulated once in log x, where it is smooth even at zero, and interpolated by cubics.
/// </summary>
internal sealed class MaternCorrelation
{
    private const double PerUnit = 256;

    private readonly double _first;
    private readonly (double Value, double Slope)[] _table;

    public MaternCorrelation(double nu)
    {
        // 1 − ρ goes as x² or x²ᵛ, whichever is larger, and is below 1e-14 at the first entry unless ν is tiny.
        (_first, LogKappaRange) = (Math.Max(-60, -18 / Math.Min(nu, 1)), Math.Log(8 * nu) / 2);
        double last = Math.Log(50 + 14 * Math.Sqrt(nu));
        _table =
        [
            .. Enumerable
                .Range(0, (int)((last - _first) * PerUnit) + 1)
                .Select(k => Integrate(nu, _first + k / PerUnit)),
        ];
    }

    /// <summary>log(κ · range) = log √(8ν).</summary>
    public double LogKappaRange { get; }

    /// <summary>ρ and its derivative in log x.</summary>
    [MethodImpl(Inline)]
    public (double Value, double Slope) At(double logX)
    {
        double place = (logX - _first) * PerUnit;
        if (!(place >= 0 && place < _table.Length - 1))
            return (place < 0 ? 1 : 0, 0);
        int k = (int)place;
        double t = place - k,
            left = _table[k].Slope / PerUnit,
            right = _table[k + 1].Slope / PerUnit,
            rise = _table[k + 1].Value - _table[k].Value;
        double square = 3 * rise - 2 * left - right,
            cube = left + right - 2 * rise;
        return (
            _table[k].Value + t * (left + t * (square + t * cube)),
            (left + t * (2 * square + 3 * t * cube)) * PerUnit
        );
    }

    /// <summary>
    /// ρ is the mean of exp(−x²/4G) for G ~ gamma(ν). In log G the integrand dies quickly at both ends, so the trapezium
    /// rule is exact to rounding, and nothing overflows as the Bessel function would for a large ν.
    /// </summary>
    private static (double, double) Integrate(double nu, double logX)
    {
        double logScale = 2 * logX - Math.Log(4),
            step = Math.Min(0.25, 0.4 / Math.Sqrt(nu)),
            logGamma = SpecialFunctions.GammaLn(nu);
        double lowest = Math.Max(logScale - 4, Math.Log(nu) - 40 / nu - 10 / Math.Sqrt(nu)),
            value = 0,
            slope = 0;
        for (double t = Math.Log(nu + 45 + 10 * Math.Sqrt(nu)); t > lowest; t -= step)
        {
            double ratio = Math.Exp(logScale - t),
                term = step * Math.Exp(nu * t - Math.Exp(t) - logGamma - ratio);
            (value, slope) = (value + term, slope - 2 * ratio * term);
        }

        return (value, slope);
    }
}
