using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>p = 1/(1 + e⁻ˣ), q = 1 − p and their logarithms, each with full relative accuracy in both tails.</summary>
internal readonly struct Logistic<T>
    where T : struct, ILanes<T>
{
    public readonly T P;
    public readonly T Q;
    public readonly T LogP;
    public readonly T LogQ;

    [MethodImpl(Inline)]
    public Logistic(T x)
    {
        T odds = LaneMath.Exp(-T.Abs(x));
        T larger = 1.0 / (odds + 1.0);
        T smaller = odds * larger;
        T negative = T.LessThan(x, 0.0);
        T logSum = LaneMath.Log1P(odds);
        P = T.Select(negative, smaller, larger);
        Q = T.Select(negative, larger, smaller);
        LogP = T.Min(0.0, x) - logSum;
        LogQ = T.Min(0.0, -x) - logSum;
    }
}
