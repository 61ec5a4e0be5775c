using Elgm.Inference;
using MathNet.Numerics.Distributions;

namespace Elgm.Posteriors;

/// <summary>A mixture of distributions on the line, whose weights sum to one.</summary>
internal sealed class LineMixture(Component[] parts)
{
    public IReadOnlyList<Component> Parts => parts;

    public (double Mean, double Sd) Moments { get; } =
        Numbers.MixtureMoments([.. parts.Select(part => (part.Weight, part.Mean, part.Sd))]);

    /// <summary>The marginal of one of the nodes' values.</summary>
    public static LineMixture Of(Node[] nodes, int index) =>
        new([
            .. nodes.Select(node => new Component(
                node.Weight,
                node.Mean[index],
                node.Sd[index],
                node.Skew?[index] ?? 0
            )),
        ]);

    public double Density(double value) => parts.Sum(part => part.Weight * part.Density(value));

    /// <inheritdoc cref="Component.Tail"/>
    public double Tail(double value, int side) => Math.Min(1, parts.Sum(part => part.Weight * part.Tail(value, side)));

    /// <summary>Newton's method on the nearer tail's probability, bisecting whenever it leaves the bracket.</summary>
    public double Quantile(double probability)
    {
        (int side, double tail) = probability <= 0.5 ? (1, probability) : (-1, 1 - probability);
        double z = side * Normal.InvCDF(0, 1, tail);

        // The mixture's quantile lies between those of its components.
        double low = parts.Min(part => part.At(z)),
            high = parts.Max(part => part.At(z));
        double x = Math.Clamp(Moments.Mean + z * Moments.Sd, low, high);
        for (int iteration = 0; iteration < 200 && low < high; iteration++)
        {
            double excess = side * (Tail(x, side) - tail);
            (low, high) = excess > 0 ? (low, x) : (x, high);
            double next = x - excess / Density(x),
                previous = x;
            bool isNewton = next >= low && next <= high;
            x = isNewton ? next : (low + high) / 2;

            // Newton's next error is about the square of this one.
            if (x == previous || (isNewton && Math.Abs(excess) <= 1e-5 * tail))
                break;
        }

        return x;
    }
}
