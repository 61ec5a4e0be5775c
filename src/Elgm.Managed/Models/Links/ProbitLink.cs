using System.Runtime.CompilerServices;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Models;

/// <summary>p = Φ(η).</summary>
internal sealed class ProbitLink() : LinkFunction<ProbitLink.Inverse>(Link.Probit, Interval.Unit)
{
    public override ClosedFormDensity Binomial => RowDensity.Of<BinomialFormula>;

    public override double ToPredictor(double mean) => mean is >= 0 and <= 1 ? Normal.InvCDF(0, 1, mean) : double.NaN;

    public override Recorded Mean(Recorded eta) => Recorded.Exp(LogMean(eta));

    public override Recorded LogMean(Recorded eta) => Recorded.LogNormalCdf(eta);

    public override (Recorded LogP, Recorded LogQ) LogProbabilities(Recorded eta) => (LogMean(eta), LogMean(-eta));

    internal readonly struct Inverse : IInverseLink
    {
        [MethodImpl(Inline)]
        static Taylor<T> IInverseLink.At<T>(T eta)
        {
            var tails = new NormalTails<T>(T.Abs(eta));
            T p = T.Select(T.LessThan(eta, 0.0), tails.Tail, 1.0 - tails.Tail);
            return new(p, tails.Density, -eta * tails.Density, (eta * eta - 1.0) * tails.Density);
        }
    }

    /// <summary>Worked out in |η| for the likely outcome and the unlikely one, so that 1 − p never cancels.</summary>
    private readonly struct BinomialFormula : IRowFormula
    {
        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T successes, T failures)
            where T : struct, ILanes<T>
        {
            T isNegative = T.LessThan(eta, 0.0);
            T sign = T.Select(isNegative, -1.0, 1.0);
            T likely = T.Select(isNegative, failures, successes);
            T unlikely = T.Select(isNegative, successes, failures);
            var tails = new NormalTails<T>(T.Abs(eta));
            return new(
                value: likely * tails.Near.Value + unlikely * tails.Far.Value,
                score: sign * (likely * tails.Near.First + unlikely * tails.Far.First),
                curvature: -(likely * tails.Near.Second + unlikely * tails.Far.Second),
                skew: -sign * (likely * tails.Near.Third + unlikely * tails.Far.Third)
            );
        }
    }
}
