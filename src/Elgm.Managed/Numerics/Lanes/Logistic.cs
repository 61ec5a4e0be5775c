using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>p = 1/(1 + e⁻ˣ), q = 1 − p and their logarithms, each with full relative accuracy in both tails.</summary>
internal readonly struct Logistic<T>
    where T : struct, ILanes<T>
{
    public readonly T P,
        Q,
        LogP,
        LogQ;

    [MethodImpl(Inline)]
    public Logistic(T x)
    {
        T odds = LaneMath.Exp(-T.Abs(x)),
            larger = 1.0 / (odds + 1.0),
            smaller = odds * larger;
        T negative = T.LessThan(x, 0.0),
            logSum = LaneMath.Log1P(odds);
        P = T.Select(negative, smaller, larger);
        Q = T.Select(negative, larger, smaller);
        LogP = T.Min(0.0, x) - logSum;
        LogQ = T.Min(0.0, -x) - logSum;
    }
}
