using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>μ = exp η.</summary>
internal sealed class LogLink() : LinkFunction<LogLink.Inverse>(Link.Log, Interval.Positive)
{
    public override bool IsOwnDerivative => true;

    public override double ToPredictor(double mean) => Math.Log(mean);

    public override Recorded Mean(Recorded eta) => Recorded.Exp(eta);

    public override Recorded LogMean(Recorded eta) => eta;

    internal readonly struct Inverse : IInverseLink
    {
        [MethodImpl(Inline)]
        static Taylor<T> IInverseLink.At<T>(T eta)
        {
            T mean = LaneMath.Exp(eta);
            return new(mean, mean, mean, mean);
        }
    }
}
