using Elgm.Algebra;
using Elgm.Design;

namespace Elgm.Likelihoods;

/// <summary>A likelihood whose observations are independent given their own predictors.</summary>
internal abstract class RowLikelihood(Family family, int observations) : Likelihood(family, observations)
{
    internal sealed override bool MergesRows => true;

    /// <summary>The density of the rows of an order, from their sufficient statistics.</summary>
    internal abstract RowDensities Densities(RowOrder order);

    internal sealed override BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder) =>
        new IndependentRows(z, builder, Densities(z[0].Order));
}
