using System.Runtime.CompilerServices;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Models;

/// <summary>A link g and its inverse.</summary>
internal static class InverseLink
{
    /// <summary>g(μ), infinite or NaN beyond the range of μ.</summary>
    public static double ToPredictor(this Link link, double mean) =>
        link switch
        {
            Link.Log => Math.Log(mean),
            Link.Logit => Math.Log(mean / (1 - mean)),
            Link.Probit => mean is >= 0 and <= 1 ? Normal.InvCDF(0, 1, mean) : double.NaN,
            Link.Cloglog => Math.Log(-Real.Log1P(-mean).Value),
            _ => mean,
        };

    public static double ToMean(this Link link, double eta) => link.Expand<Scalar>(eta).Value.Sum();

    /// <summary>log p and log(1 − p) for p = g⁻¹(η), under a link for a probability.</summary>
    public static (Recorded LogP, Recorded LogQ) LogProbabilities(this Link link, Recorded eta) =>
        link switch
        {
            Link.Probit => (Recorded.LogNormalCdf(eta), Recorded.LogNormalCdf(-eta)),
            Link.Cloglog => (Recorded.Log1MinusExp(-Recorded.Exp(eta)), -Recorded.Exp(eta)),
            _ => (-Recorded.Softplus(-eta), -Recorded.Softplus(eta)),
        };

    /// <summary>g⁻¹(η) and its derivatives.</summary>
    [MethodImpl(Hot)]
    public static Taylor<T> Expand<T>(this Link link, T eta)
        where T : struct, ILanes<T>
    {
        switch (link)
        {
            case Link.Log:
                T e = LaneMath.Exp(eta);
                return new(e, e, e, e);
            case Link.Logit:
                var odds = new Logistic<T>(eta);
                T pq = odds.P * odds.Q;
                return new(odds.P, pq, pq * (odds.Q - odds.P), pq * (1.0 - pq * 6.0));
            case Link.Probit:
                var tails = new NormalTails<T>(T.Abs(eta));
                return new(
                    T.Select(T.LessThan(eta, 0.0), tails.Tail, 1.0 - tails.Tail),
                    tails.Density,
                    -eta * tails.Density,
                    (eta * eta - 1.0) * tails.Density
                );
            case Link.Cloglog:
                // Past u = 1000 everything has underflowed. Below 1e-5, three terms of 1 − e⁻ᵘ are exact and do not cancel.
                T u = T.Min(1000.0, LaneMath.Exp(eta)),
                    survival = LaneMath.Exp(-u),
                    slope = u * survival;
                T p = T.Select(T.LessThan(u, 1e-5), u * (1.0 - u * (0.5 - u / 6.0)), 1.0 - survival);
                return new(p, slope, slope * (1.0 - u), slope * ((1.0 - u) * (1.0 - u) - u));
            default:
                return new(eta, 1.0, 0.0, 0.0);
        }
    }
}
