namespace Elgm.Numerics;

/// <summary>A node of a rule for an expectation under N(0, I), whose weight is Sign · exp(LogWeight).</summary>
internal readonly record struct RuleNode(double[] Z, double LogWeight, int Sign = 1);

/// <summary>The product of Gauss-Hermite rules.</summary>
internal static class ProductRule
{
    /// <summary>The default k: as many points as keep the grid to some hundreds of nodes, and a few thousand at most.</summary>
    public static int DefaultPoints(int dimensions) =>
        dimensions switch
        {
            1 => 15,
            2 => 9,
            3 => 7,
            4 => 5,
            5 => 4,
            6 or 7 => 3,
            >= 8 and <= 12 => 2,
            _ => 1,
        };

    /// <summary>The nodes with k points on every axis.</summary>
    public static IEnumerable<RuleNode> Nodes(int dimensions, int points) =>
        Nodes([.. Enumerable.Repeat(points, dimensions)]);

    /// <summary>The nodes with so many points on each axis.</summary>
    public static IEnumerable<RuleNode> Nodes(int[] points)
    {
        GaussHermite[] lines = Array.ConvertAll(points, count => new GaussHermite(count));
        int nodes = points.Aggregate(1, (product, count) => product * count);
        return Enumerable.Range(0, nodes).Select(index => NodeAt(index, lines));
    }

    /// <summary>The digits of a node's index are its places on the axes, of which the first changes fastest.</summary>
    private static RuleNode NodeAt(int index, GaussHermite[] lines)
    {
        double[] z = new double[lines.Length];
        double logWeight = 0;
        foreach ((int axis, GaussHermite line) in lines.Index())
        {
            int place = index % line.Nodes.Length;
            index /= line.Nodes.Length;
            z[axis] = line.Nodes[place];
            logWeight += line.LogWeights[place];
        }

        return new RuleNode(z, logWeight);
    }
}
