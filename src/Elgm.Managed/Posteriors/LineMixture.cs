using Elgm.Inference;
using MathNet.Numerics.Distributions;

namespace Elgm.Posteriors;

/// <summary>A mixture of distributions on the line, whose weights sum to one.</summary>
internal sealed class LineMixture(Component[] parts)
{
    // Far more than bisection alone needs to close a bracket.
    private const int MostIterations = 200;

    // The relative error in a tail's probability after which one more Newton step, which squares it, is enough.
    private const double Tolerance = 1e-5;

    public IReadOnlyList<Component> Parts => parts;

    public (double Mean, double Sd) Moments { get; } =
        Numbers.MixtureMoments([.. parts.Select(part => (part.Weight, part.Mean, part.Sd))]);

    /// <summary>The marginal of one of the nodes' values.</summary>
    public static LineMixture Of(Node[] nodes, int index)
    {
        Component PartOf(Node node) => new(node.Weight, node.Mean[index], node.Sd[index], node.Skew?[index] ?? 0);
        return new(Array.ConvertAll(nodes, PartOf));
    }

    public double Density(double value) => parts.Sum(part => part.Weight * part.Density(value));

    /// <inheritdoc cref="Component.Tail"/>
    public double Tail(double value, int side) => Math.Min(1, parts.Sum(part => part.Weight * part.Tail(value, side)));

    /// <summary>Newton's method on the nearer tail's probability, bisecting whenever it leaves the bracket.</summary>
    public double Quantile(double probability)
    {
        bool isLower = probability <= 0.5;
        int side = isLower ? 1 : -1;
        double tail = isLower ? probability : 1 - probability;
        double z = side * Normal.InvCDF(0, 1, tail);

        // The mixture's quantile lies between those of its components.
        double low = parts.Min(part => part.At(z));
        double high = parts.Max(part => part.At(z));
        double x = Math.Clamp(Moments.Mean + z * Moments.Sd, low, high);
        for (int iteration = 0; iteration < MostIterations && low < high; iteration++)
        {
            // F(x) − probability
            double excess = side * (Tail(x, side) - tail);
            if (excess > 0)
                high = x;
            else
                low = x;

            double newton = x - excess / Density(x);
            bool isInBracket = newton >= low && newton <= high;
            if (isInBracket && Math.Abs(excess) <= Tolerance * tail)
                return newton;
            double next = isInBracket ? newton : (low + high) / 2;
            if (next == x)
                break;
            x = next;
        }

        return x;
    }
}
