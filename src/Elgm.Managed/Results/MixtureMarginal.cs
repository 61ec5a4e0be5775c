using Elgm.Inference;
using MathNet.Numerics.Distributions;

namespace Elgm.Results;

/// <summary>A latent value's marginal: a mixture of one normal per quadrature node, whose moments are exact.</summary>
internal sealed class MixtureMarginal(string name, ParameterKind kind, Node[] nodes, int index) : Marginal(name, kind, Moments(nodes, index))
{
    public override double Density(double value) => nodes.Sum(node => node.Weight * Normal.PDF(node.Mean[index], node.Sd[index], value));

    public override double ProbabilityBelow(double value) => Tail(value, 1);

    /// <summary>Newton's method on the nearer tail's probability, bisecting whenever it leaves the bracket.</summary>
    private protected override double Invert(double probability)
    {
        (int side, double tail) = probability <= 0.5 ? (1, probability) : (-1, 1 - probability);
        double z = side * Normal.InvCDF(0, 1, tail);

        // The mixture's quantile lies between those of its components.
        double low = nodes.Min(node => node.Mean[index] + z * node.Sd[index]), high = nodes.Max(node => node.Mean[index] + z * node.Sd[index]);
        double x = Math.Clamp(Mean + z * StandardDeviation, low, high);
        for (int iteration = 0; iteration < 200; iteration++)
        {
            double excess = side * (Tail(x, side) - tail);
            if (Math.Abs(excess) <= 1e-11 * tail)
                break;
            (low, high) = excess > 0 ? (low, x) : (x, high);
            double next = x - excess / Density(x);
            double previous = x;
            x = next > low && next < high ? next : (low + high) / 2;
            if (x == previous)
                break;
        }

        return x;
    }

    private static (double, double) Moments(Node[] nodes, int index)
    {
        // Taken about one component's mean, since the weights' rounding error would otherwise scale with a large one.
        double origin = nodes[0].Mean[index], mean = origin + nodes.Sum(node => node.Weight * (node.Mean[index] - origin));
        return (mean, Math.Sqrt(nodes.Sum(node => node.Weight * (Math.Pow(node.Sd[index], 2) + Math.Pow(node.Mean[index] - mean, 2)))));
    }

    /// <summary>The probability below a value for side 1, and above it for side −1.</summary>
    private double Tail(double value, int side) =>
        nodes.Sum(node => node.Weight * Normal.CDF(0, 1, side * (value - node.Mean[index]) / node.Sd[index]));
}
