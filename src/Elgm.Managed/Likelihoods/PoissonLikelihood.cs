using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Calculus;
using Elgm.Design;

namespace Elgm.Likelihoods;

/// <summary>y ~ Poisson(exp η). Merged rows keep their total and their count.</summary>
internal sealed class PoissonLikelihood(Family family, Response y) : CountLikelihood(family, y)
{
    internal override BoundLikelihood Bind(DesignMatrix z, PatternBuilder builder)
    {
        RowDensity[] density = [RowDensity.Of(default(Formula), z.Order.Sum(Y.Span), z.Order.Counts(), -LogFactorials)];
        return new DiagonalLikelihood(z, builder, _ => density);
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
