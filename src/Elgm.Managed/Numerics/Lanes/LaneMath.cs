using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>Elementary functions on lanes, within a few units in the last place, written to be inlined.</summary>
internal static class LaneMath
{
    /// <summary>Where <see cref="Exp"/> stops growing: 4e304, so that a zero count times it is still zero.</summary>
    public const double LargestExponent = 700;

    // ln 2 in two parts. The first has 21 trailing zero bits, so its product with an exponent is exact.
    private const double Ln2High = 6.93147180369123816490e-01;
    private const double Ln2Low = 1.90821492927058770002e-10;

    // 2⁵²: a sum with it has its integer part in the low bits.
    private const double IntegerBits = 4503599627370496;

    /// <summary>eˣ; zero below −708, and held at e⁷⁰⁰ above <see cref="LargestExponent"/>.</summary>
    [MethodImpl(Inline)]
    public static T Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        // x = n ln 2 + r with |r| ≤ ½ ln 2, where Taylor's series to r¹³ is within 5e-18.
        const double Rounder = IntegerBits + 1023;
        T bounded = T.Min(LargestExponent, T.Max(-708.0, x));
        T biased = T.MultiplyAdd(bounded, 1.4426950408889634, Rounder);
        T n = biased - Rounder;
        T r = T.MultiplyAdd(n, -Ln2Low, T.MultiplyAdd(n, -Ln2High, bounded));
        T r2 = r * r;
        T r4 = r2 * r2;
        T series = T.MultiplyAdd(r, 1.0 / 6227020800, 1.0 / 479001600);
        series = T.MultiplyAdd(series, r4, Cubic(r, r2, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800));
        series = T.MultiplyAdd(series, r4, Cubic(r, r2, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040));
        series = T.MultiplyAdd(series, r4, Cubic(r, r2, 1, 1, 1.0 / 2, 1.0 / 6));
        return T.Select(T.LessThan(x, -708.0), 0.0, series * (biased << 52));
    }

    /// <summary>log(1 + x) for finite x &gt; −1, accurate however small x is.</summary>
    [MethodImpl(Inline)]
    public static T Log1P<T>(T x)
        where T : struct, ILanes<T>
    {
        T power = PowerOfTwoNear(x + 1.0, out T inverse);
        return LogScaled(T.MultiplyAdd(x, inverse, inverse - 1.0), power);
    }

    /// <summary>log x for x between 1e-307 and 1e307.</summary>
    [MethodImpl(Inline)]
    public static T Log<T>(T x)
        where T : struct, ILanes<T>
    {
        T power = PowerOfTwoNear(x, out T inverse);
        return LogScaled(T.MultiplyAdd(x, inverse, -1.0), power);
    }

    /// <summary>c₀ + c₁x + c₂x² + c₃x³, given x² too. Longer polynomials are sums of these, which overlap in time.</summary>
    [MethodImpl(Inline)]
    public static T Cubic<T>(T x, T x2, double c0, double c1, double c2, double c3)
        where T : struct, ILanes<T> => T.MultiplyAdd(T.MultiplyAdd(x, c3, c2), x2, T.MultiplyAdd(x, c1, c0));

    /// <summary>The n for which x / 2ⁿ is between √½ and √2, with 2⁻ⁿ.</summary>
    [MethodImpl(Inline)]
    private static T PowerOfTwoNear<T>(T x, out T inverse)
        where T : struct, ILanes<T>
    {
        // Under the bits of 2⁵², the exponent field reads as 2⁵² + 1023 + n.
        T field = ((x * 1.4142135623730951) >>> 52) | IntegerBits;
        T power = field - (IntegerBits + 1023);
        inverse = ((IntegerBits + 1023) - power) << 52;
        return power;
    }

    /// <summary>log(2ⁿ (1 + f)) for 1 + f between √½ and √2.</summary>
    [MethodImpl(Inline)]
    private static T LogScaled<T>(T f, T n)
        where T : struct, ILanes<T>
    {
        // log(1 + f) = 2 atanh s = 2s (1 + z/3 + z²/5 + …) with s = f / (2 + f) and z = s² < 0.03.
        T s = f / (f + 2.0);
        T z = s * s;
        T z2 = z * z;
        T z4 = z2 * z2;
        T series = T.MultiplyAdd(z, 2.0 / 21, 2.0 / 19);
        series = T.MultiplyAdd(series, z4, Cubic(z, z2, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17));
        series = T.MultiplyAdd(series, z4, Cubic(z, z2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9));
        return T.MultiplyAdd(n, Ln2High + Ln2Low, s * T.MultiplyAdd(series, z, 2.0));
    }
}
