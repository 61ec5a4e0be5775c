using Elgm.Numerics;
using MathNet.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>
/// log M(a, k), where M(a, k) = Γ(k + a) / (Γ(a) k!). It grows only as (a − 1) log k, and keeps its digits where k is so
/// large that the gamma functions lose theirs.
/// </summary>
internal static class Multisets
{
    /// <summary>
    /// Above this a difference of two log Γ loses over 1e-11, and what Stirling's series leaves out is below 1e-14.
    /// </summary>
    public const double LargeCount = 1e4;

    /// <summary>It is zero for k = 0 however small a is.</summary>
    public static Recorded Log(Beta.Shape shape, Recorded count)
    {
        Recorded a = shape.Value;
        Recorded direct = LogGamma(count + a) - LogGamma(count + 1);
        return IfLess(0, count, IfLess(count, LargeCount, direct, ByStirling(count + 1, a - 1)) - shape.LogGamma, 0);
    }

    /// <summary>The value, and its derivative in a.</summary>
    public static (double Value, double Slope) Log(double a, double count)
    {
        double ratio =
            count < LargeCount
                ? SpecialFunctions.GammaLn(count + a) - SpecialFunctions.GammaLn(count + 1)
                : ByStirling<Real>(count + 1, a - 1).Value;
        double slope = SpecialFunctions.DiGamma(count + a) - SpecialFunctions.DiGamma(a);
        return (ratio - SpecialFunctions.GammaLn(a), slope);
    }

    /// <summary>log Γ(x + d) − log Γ(x) = (x + d − ½) log(1 + d/x) + d (log x − 1) − d / (12x(x + d)).</summary>
    private static T ByStirling<T>(T x, T d)
        where T : struct, IReal<T> => (x + d - 0.5) * T.Log1P(d / x) + d * (T.Log(x) - 1) - d / (12 * x * (x + d));
}
