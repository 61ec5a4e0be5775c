using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>p = 1 / (1 + exp(−η)).</summary>
internal sealed class LogitLink() : LinkFunction<LogitLink.Inverse>(Link.Logit, Interval.Unit)
{
    public override ClosedFormDensity Binomial => RowDensity.Of<BinomialFormula>;

    public override double ToPredictor(double mean) => Math.Log(mean / (1 - mean));

    public override Recorded Mean(Recorded eta) => Recorded.Exp(LogMean(eta));

    public override Recorded LogMean(Recorded eta) => -Recorded.Softplus(-eta);

    public override (Recorded LogP, Recorded LogQ) LogProbabilities(Recorded eta) =>
        (LogMean(eta), -Recorded.Softplus(eta));

    internal readonly struct Inverse : IInverseLink
    {
        [MethodImpl(Inline)]
        static Taylor<T> IInverseLink.At<T>(T eta)
        {
            var odds = new Logistic<T>(eta);
            T pq = odds.P * odds.Q;
            return new(odds.P, pq, pq * (odds.Q - odds.P), pq * (1.0 - pq * 6.0));
        }
    }

    private readonly struct BinomialFormula : IRowFormula
    {
        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T successes, T failures)
            where T : struct, ILanes<T>
        {
            var odds = new Logistic<T>(eta);
            T curvature = (successes + failures) * odds.P * odds.Q;
            return new(
                value: successes * odds.LogP + failures * odds.LogQ,
                score: successes * odds.Q - failures * odds.P,
                curvature,
                skew: curvature * (odds.Q - odds.P)
            );
        }
    }
}
