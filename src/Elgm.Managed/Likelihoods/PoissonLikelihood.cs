using System.Runtime.CompilerServices;
using Elgm.Calculus;
using Elgm.Design;

namespace Elgm.Likelihoods;

/// <summary>y ~ Poisson(exp η). Merged rows keep their total and their count.</summary>
internal sealed class PoissonLikelihood(Family family, Response y) : CountLikelihood(family, y)
{
    internal override RowDensities Densities(RowOrder order)
    {
        RowDensity[] density = [RowDensity.Of(default(Formula), order.Sum(Y.Span), order.Counts, -LogFactorials)];
        return _ => density;
    }

    /// <summary>yη − n exp η.</summary>
    internal readonly struct Formula : IRowFormula
    {
        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T total, T count)
            where T : struct, ILanes<T>
        {
            T mean = count * LaneMath.Exp(eta);
            return new(total * eta - mean, total - mean, mean, mean);
        }
    }
}
