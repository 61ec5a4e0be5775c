using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>μ = η.</summary>
internal sealed class IdentityLink() : LinkFunction<IdentityLink.Inverse>(Link.Identity, Interval.Line)
{
    public override double ToPredictor(double mean) => mean;

    public override Recorded Mean(Recorded eta) => eta;

    internal readonly struct Inverse : IInverseLink
    {
        [MethodImpl(Inline)]
        static Taylor<T> IInverseLink.At<T>(T eta) => new(eta, 1.0, 0.0, 0.0);
    }
}
