using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>
/// The functions of <see cref="IReal{T}"/> on lanes, with their derivatives. At the edge of a domain the derivatives are
/// zero, so that a constant there, such as the square root of a zero count, does not spread NaN.
/// </summary>
internal static class Smooth
{
    /// <summary>log √(2π).</summary>
    public const double LogRootTau = 0.91893853320467274;

    // Below this, Γ(x) = Γ(x + 8) / (x (x + 1) … (x + 7)) brings x to where Stirling's series holds.
    private const double GammaShift = 8;

    // The range of LaneMath.Log. Beyond it a number is taken as zero or as infinite.
    private const double Least = 1e-307;
    private const double Greatest = 1e307;

    [MethodImpl(Inline)]
    public static Taylor<T> Reciprocal<T>(T x)
        where T : struct, ILanes<T>
    {
        T r = 1.0 / x;
        T r2 = r * r;
        return new(r, -r2, r2 * r * 2.0, r2 * r2 * -6.0);
    }

    [MethodImpl(Inline)]
    public static Taylor<T> Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        T e = T.Select(T.LessThan(LaneMath.LargestExponent, x), double.PositiveInfinity, LaneMath.Exp(x));
        return new(e, e, e, e);
    }

    [MethodImpl(Inline)]
    public static Taylor<T> Log<T>(T x)
        where T : struct, ILanes<T> => Logarithm(x, LaneMath.Log(x));

    [MethodImpl(Inline)]
    public static Taylor<T> Log1P<T>(T x)
        where T : struct, ILanes<T> => Logarithm(x + 1.0, LaneMath.Log1P(x));

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static Taylor<T> Log1MinusExp<T>(T x)
        where T : struct, ILanes<T>
    {
        // Above −0.1, 1 − eˣ = −x (1 + x/2! + x²/3! + …), whose first omitted term is below 1e-17 of it.
        T x2 = x * x;
        T x4 = x2 * x2;
        T series = T.MultiplyAdd(x, 1.0 / 3628800, 1.0 / 362880);
        series = T.MultiplyAdd(series, x4, LaneMath.Cubic(x, x2, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320));
        series = T.MultiplyAdd(series, x4, LaneMath.Cubic(x, x2, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24));
        T isNearZero = T.LessThan(-0.1, x);
        T e = LaneMath.Exp(x);
        T complement = T.Select(isNearZero, -x * series, 1.0 - e);
        Taylor<T> log = Logarithm(complement, T.Select(isNearZero, LaneMath.Log(complement), LaneMath.Log1P(-e)));

        // With the odds o = eˣ/(1 − eˣ), the derivatives are −o, −o(1 + o) and −o(1 + o)(1 + 2o).
        T odds = e * log.First;
        T second = -odds * log.First;
        return new(log.Value, -odds, second, second * (odds + log.First));
    }

    [MethodImpl(Inline)]
    public static Taylor<T> Softplus<T>(T x)
        where T : struct, ILanes<T>
    {
        var odds = new Logistic<T>(x);
        T pq = odds.P * odds.Q;
        return new(-odds.LogQ, odds.P, pq, pq * (odds.Q - odds.P));
    }

    [MethodImpl(Inline)]
    public static Taylor<T> Sqrt<T>(T x)
        where T : struct, ILanes<T>
    {
        T root = T.Sqrt(x);
        T r = T.Select(T.LessThan(0.0, x), 1.0 / x, 0.0);
        T first = root * r * 0.5;
        return new(root, first, first * r * -0.5, first * r * r * 0.75);
    }

    /// <summary>Stirling's series at y ≥ 8, where its first omitted term is below 1e-15, less the logarithms from x up to y.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static T LogGammaValue<T>(T x)
        where T : struct, ILanes<T>
    {
        // x (x + 1) … (x + 7), by pairing the factors from both ends.
        T small = T.LessThan(x, GammaShift);
        T pair = x * (x + 7.0);
        T product = T.Select(small, pair * (pair + 6.0) * ((pair + 10.0) * (pair + 12.0)), 1.0);
        T y = T.Select(small, x + GammaShift, x);
        T r = 1.0 / y;
        T z = r * r;
        T z2 = z * z;
        T series =
            LaneMath.Cubic(z, z2, 1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680)
            + z2 * z2 * LaneMath.Cubic(z, z2, 1.0 / 1188, -691.0 / 360360, 1.0 / 156, 0);
        T stirling = (y - 0.5) * LaneMath.Log(y) - y + LogRootTau + r * series;
        return T.Select(T.LessThan(0.0, x), stirling - LaneMath.Log(product), double.NaN);
    }

    /// <summary><see cref="LogGammaValue"/>, differentiated term by term.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static Taylor<T> LogGamma<T>(T x)
        where T : struct, ILanes<T>
    {
        T small = T.LessThan(x, GammaShift);

        // sₙ = Σ (x + k)⁻ⁿ, over the factors that the shift takes out.
        T s1 = 0.0;
        T s2 = 0.0;
        T s3 = 0.0;
        for (int k = 0; k < GammaShift; k++)
        {
            T inverse = T.Select(small, 1.0 / (x + k), 0.0);
            T square = inverse * inverse;
            s1 += inverse;
            s2 += square;
            s3 += square * inverse;
        }

        T y = T.Select(small, x + GammaShift, x);
        T r = 1.0 / y;
        T z = r * r;
        T z2 = z * z;
        T z4 = z2 * z2;
        T first =
            LaneMath.Cubic(z, z2, 1.0 / 12, -1.0 / 120, 1.0 / 252, -1.0 / 240)
            + z4 * LaneMath.Cubic(z, z2, 1.0 / 132, -691.0 / 32760, 1.0 / 12, 0);
        T second =
            LaneMath.Cubic(z, z2, 1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30)
            + z4 * LaneMath.Cubic(z, z2, 5.0 / 66, -691.0 / 2730, 7.0 / 6, 0);
        T third =
            LaneMath.Cubic(z, z2, 0.5, -1.0 / 6, 1.0 / 6, -0.3)
            + z4 * LaneMath.Cubic(z, z2, 5.0 / 6, -691.0 / 210, 17.5, 0);
        return new(
            LogGammaValue(x),
            LaneMath.Log(y) - r * 0.5 - z * first - s1,
            r + z * (r * second + 0.5) + s2,
            -z - z * r - z2 * third - s3 * 2.0
        );
    }

    [MethodImpl(Inline)]
    public static Taylor<T> LogNormalCdf<T>(T x)
        where T : struct, ILanes<T>
    {
        var tails = new NormalTails<T>(T.Abs(x));
        T negative = T.LessThan(x, 0.0);
        return new(
            T.Select(negative, tails.Far.Value, tails.Near.Value),
            T.Select(negative, -tails.Far.First, tails.Near.First),
            T.Select(negative, tails.Far.Second, tails.Near.Second),
            T.Select(negative, -tails.Far.Third, tails.Near.Third)
        );
    }

    /// <summary>The logarithm with its derivatives, given its value wherever x is in range.</summary>
    [MethodImpl(Inline)]
    private static Taylor<T> Logarithm<T>(T x, T log)
        where T : struct, ILanes<T>
    {
        T vanishes = T.LessThan(x, Least);
        T r = T.Select(vanishes, 0.0, 1.0 / x);
        T edge = T.Select(T.LessThan(x, 0.0), double.NaN, double.NegativeInfinity);
        T value = T.Select(T.LessThan(Greatest, x), double.PositiveInfinity, log);
        return new(T.Select(vanishes, edge, value), r, -r * r, r * r * r * 2.0);
    }
}
