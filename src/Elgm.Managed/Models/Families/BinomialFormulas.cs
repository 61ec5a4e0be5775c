using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Models;

// Each is s log p + f log(1 − p) for s successes and f failures, and never forms 1 − p by subtraction in a tail.

/// <summary>p = 1 / (1 + exp(−η)).</summary>
internal readonly struct LogitFormula : IRowFormula
{
    [MethodImpl(Inline)]
    public Expansion<T> At<T>(T eta, T successes, T failures)
        where T : struct, ILanes<T>
    {
        var odds = new Logistic<T>(eta);
        T curvature = (successes + failures) * odds.P * odds.Q;
        return new(
            successes * odds.LogP + failures * odds.LogQ,
            successes * odds.Q - failures * odds.P,
            curvature,
            curvature * (odds.Q - odds.P)
        );
    }
}

/// <summary>p = Φ(η), worked out in x = |η| for the likely outcome and the unlikely one.</summary>
internal readonly struct ProbitFormula : IRowFormula
{
    [MethodImpl(Inline)]
    public Expansion<T> At<T>(T eta, T successes, T failures)
        where T : struct, ILanes<T>
    {
        T negative = T.LessThan(eta, 0.0),
            sign = T.Select(negative, -1.0, 1.0);
        T likely = T.Select(negative, failures, successes),
            unlikely = T.Select(negative, successes, failures);
        var tails = new NormalTails<T>(T.Abs(eta));
        return new(
            likely * tails.Near.Value + unlikely * tails.Far.Value,
            sign * (likely * tails.Near.First + unlikely * tails.Far.First),
            -(likely * tails.Near.Second + unlikely * tails.Far.Second),
            -sign * (likely * tails.Near.Third + unlikely * tails.Far.Third)
        );
    }
}

/// <summary>p = 1 − exp(−u) with u = exp η.</summary>
internal readonly struct CloglogFormula : IRowFormula
{
    [MethodImpl(Inline)]
    public Expansion<T> At<T>(T eta, T successes, T failures)
        where T : struct, ILanes<T>
    {
        // (log p)′ = a = u/(eᵘ − 1) and a′ = −ab with b = u + a − 1. For small u that cancels, so b comes from its
        // series in the Bernoulli numbers, whose next term is below 1e-15 b at the cut-off.
        T u = LaneMath.Exp(eta),
            survival = LaneMath.Exp(-u),
            small = T.LessThan(u, 0.25);
        T v = T.Min(0.25, u),
            v2 = v * v;
        T series = T.MultiplyAdd(v2, 1.0 / 47900160, -1.0 / 1209600);
        series = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(series, v2, 1.0 / 30240), v2, -1.0 / 720), v2, 1.0 / 12);
        series = T.MultiplyAdd(series, v2, v * 0.5);
        T a = T.Select(small, series - u + 1.0, u * survival / (1.0 - survival)),
            b = T.Select(small, series, u + a - 1.0);

        // For small u, log p = η − u − log a.
        T log = LaneMath.Log1P(T.Select(small, series - u, -survival));
        T ab = a * b,
            lost = failures * u;
        return new(
            successes * T.Select(small, eta - u - log, log) - lost,
            successes * a - lost,
            successes * ab + lost,
            successes * (a * u - ab * (a + b)) + lost
        );
    }
}
