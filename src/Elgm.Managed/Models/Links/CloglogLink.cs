using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>p = 1 − exp(−u), where u = exp η.</summary>
internal sealed class CloglogLink() : LinkFunction<CloglogLink.Inverse>(Link.Cloglog, Interval.Unit)
{
    public override ClosedFormDensity Binomial => RowDensity.Of<BinomialFormula>;

    public override double ToPredictor(double mean) => Math.Log(-Real.Log1P(-mean).Value);

    public override Recorded Mean(Recorded eta) => Recorded.Exp(LogMean(eta));

    public override Recorded LogMean(Recorded eta) => Recorded.Log1MinusExp(-Recorded.Exp(eta));

    public override (Recorded LogP, Recorded LogQ) LogProbabilities(Recorded eta) => (LogMean(eta), -Recorded.Exp(eta));

    internal readonly struct Inverse : IInverseLink
    {
        [MethodImpl(Inline)]
        public static Taylor<T> At<T>(T eta)
            where T : struct, ILanes<T>
        {
            // Past u = 1000 everything has underflowed.
            T u = T.Min(1000.0, LaneMath.Exp(eta));
            T survival = LaneMath.Exp(-u);
            T slope = u * survival;

            // Below 1e-5, three terms of 1 − e⁻ᵘ are exact and do not cancel.
            T p = T.Select(T.LessThan(u, 1e-5), u * (1.0 - u * (0.5 - u / 6.0)), 1.0 - survival);
            return new(p, slope, slope * (1.0 - u), slope * ((1.0 - u) * (1.0 - u) - u));
        }
    }

    /// <summary>(log p)′ = a = u / (eᵘ − 1), and a′ = −ab with b = u + a − 1.</summary>
    internal readonly struct BinomialFormula : IRowFormula
    {
        // Below this u, b cancels and comes from its series, whose next term is under 1e-15 b.
        private const double Small = 0.25;

        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T successes, T failures)
            where T : struct, ILanes<T>
        {
            T u = LaneMath.Exp(eta);
            T survival = LaneMath.Exp(-u);
            T isSmall = T.LessThan(u, Small);
            T series = BernoulliSeries(T.Min(Small, u));
            T a = T.Select(isSmall, series - u + 1.0, u * survival / (1.0 - survival));
            T b = T.Select(isSmall, series, u + a - 1.0);

            // For small u, log p = η − u − log a.
            T log = LaneMath.Log1P(T.Select(isSmall, series - u, -survival));
            T logP = T.Select(isSmall, eta - u - log, log);
            T ab = a * b;
            T lost = failures * u;
            return new(
                value: successes * logP - lost,
                score: successes * a - lost,
                curvature: successes * ab + lost,
                skew: successes * (a * u - ab * (a + b)) + lost
            );
        }

        /// <summary>b = u/2 + u²/12 − u⁴/720 + …, in the Bernoulli numbers.</summary>
        [MethodImpl(Inline)]
        private static T BernoulliSeries<T>(T u)
            where T : struct, ILanes<T>
        {
            T square = u * u;
            T series = T.MultiplyAdd(square, 1.0 / 47900160, -1.0 / 1209600);
            series = T.MultiplyAdd(series, square, 1.0 / 30240);
            series = T.MultiplyAdd(series, square, -1.0 / 720);
            series = T.MultiplyAdd(series, square, 1.0 / 12);
            return T.MultiplyAdd(series, square, u * 0.5);
        }
    }
}
