using Elgm.Inference;

namespace Elgm.Results;

/// <summary>A latent value's marginal: a mixture of one normal per quadrature node, whose moments are exact.</summary>
internal sealed class MixtureMarginal(string name, ParameterKind kind, Node[] nodes, int index) : Marginal(name, kind, Mixture(nodes, index).Moments)
{
    public override double Density(double value) => Mixture(nodes, index).Density(value);

    public override double ProbabilityBelow(double value) => Mixture(nodes, index).Tail(value, 1);

    private protected override double Invert(double probability) => Mixture(nodes, index).Quantile(probability);

    // Made afresh each time, so that a million marginals do not each hold a copy of the nodes.
    private static NormalMixture Mixture(Node[] nodes, int index) => new([.. nodes.Select(node => (node.Weight, node.Mean[index], node.Sd[index]))]);
}
