using Elgm.Inference;

namespace Elgm.Posteriors;

/// <summary>
/// A latent value's marginal, with a component for each quadrature node. The mixture is made afresh for each question,
/// so that a million marginals do not each copy the nodes.
/// </summary>
internal sealed class MixtureMarginal(string name, ParameterKind kind, Node[] nodes, int index)
    : Marginal(name, kind, Mixture.Moments(nodes, index))
{
    public override double Density(double value) => LineMixture.Of(nodes, index).Density(value);

    public override double ProbabilityBelow(double value) => LineMixture.Of(nodes, index).Tail(value, side: 1);

    private protected override double Invert(double probability) => LineMixture.Of(nodes, index).Quantile(probability);
}
