using Elgm.Inference;

namespace Elgm.Posteriors;

/// <summary>A latent value's marginal: a component per quadrature node. It is made afresh each time, so that a million do not each copy the nodes.</summary>
internal sealed class MixtureMarginal(string name, ParameterKind kind, Node[] nodes, int index)
    : Marginal(name, kind, Mixture.Moments(nodes, index))
{
    public override double Density(double value) => LineMixture.Of(nodes, index).Density(value);

    public override double ProbabilityBelow(double value) => LineMixture.Of(nodes, index).Tail(value, 1);

    private protected override double Invert(double probability) => LineMixture.Of(nodes, index).Quantile(probability);
}
