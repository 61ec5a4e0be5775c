using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>The logarithms of both tails of the standard normal at x ≥ 0, with their derivatives in x.</summary>
internal readonly struct NormalTails<T>
    where T : struct, ILanes<T>
{
    /// <summary>log Φ(x).</summary>
    public readonly Taylor<T> Near;

    /// <summary>log Φ(−x).</summary>
    public readonly Taylor<T> Far;

    /// <summary>φ(x).</summary>
    public readonly T Density;

    /// <summary>Φ(−x).</summary>
    public readonly T Tail;

    [MethodImpl(Inline)]
    public NormalTails(T x)
    {
        // The hazard h = φ(x)/Φ(−x) is x + δ with δ = 1/(x + ε), so h′ = hδ and h″ = hδ(2δ − ε).
        T epsilon = NormalHazard.Remainder(x);
        T delta = 1.0 / (x + epsilon);
        T h = x + delta;
        T dh = h * delta;
        T logDensity = x * x * -0.5 - Smooth.LogRootTau;
        Density = LaneMath.Exp(logDensity);
        Tail = Density / h;
        Far = new(logDensity - LaneMath.Log(h), -h, -dh, dh * (epsilon - delta - delta));

        // The other side's g = φ(x)/Φ(x) has g′ = −g(g + x).
        T g = Density / (1.0 - Tail);
        T dg = g * (g + x);
        Near = new(LaneMath.Log1P(-Tail), g, -dg, dg * (g + g + x) - g);
    }
}
