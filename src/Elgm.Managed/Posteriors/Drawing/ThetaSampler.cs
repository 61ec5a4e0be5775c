using Elgm.Inference;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>A draw of θ.</summary>
/// <param name="Own">The draw.</param>
/// <param name="Shared">A θ close to it at which H is factorised. Draws that share it have the very same array.</param>
/// <param name="Node">The node there, if it is one.</param>
internal sealed record ThetaDraw(double[] Own, double[] Shared, Node? Node);

/// <summary>Draws θ from a fit's cells or, if it has none, from among its nodes.</summary>
internal sealed class ThetaSampler(Approximation approximation)
{
    // A wide cell, such as a tail's, is cut into pieces this long. So no sd in H is more than a tenth from the draw's own.
    private const double Piece = 0.2;

    private readonly Dictionary<string, double[]> _shared = [];
    private readonly double[] _cumulative = Cumulative(approximation.Nodes);

    public ThetaDraw Draw(RandomStream stream)
    {
        if (approximation.Cells is not { } cells)
        {
            int found = Array.BinarySearch(_cumulative, stream.NextUniform() * _cumulative[^1]);
            Node node = approximation.Nodes[found < 0 ? ~found : found];
            return new(node.Theta, node.Theta, node);
        }

        int box = (int)(stream.NextUniform() * cells.Ranks.Length);
        double[] own = cells.Within(box, approximation.Coordinates, stream.NextUniform);

        // With k = 1 the latent field is conditional on the mode, whatever θ is.
        if (approximation.Record.Points == 1)
            return new(own, approximation.Nodes[0].Theta, approximation.Nodes[0]);

        double[] middle = cells.Within(box, approximation.Coordinates, () => 0.5);
        double[] pieces = SmallMatrix.Vector(own.Length, j => (int)Math.Round((own[j] - middle[j]) / Piece));
        string key = $"{box} {string.Join(' ', pieces)}";
        _shared.TryAdd(key, middle.Plus(Piece, pieces));
        return new(own, _shared[key], null);
    }

    private static double[] Cumulative(Node[] nodes)
    {
        double total = 0;
        return Array.ConvertAll(nodes, node => total += node.Weight);
    }
}
