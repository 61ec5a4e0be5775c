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
        return Enumerable
            .Range(0, points.Aggregate(1, (all, count) => all * count))
            .Select(index =>
            {
                (double[] z, double logWeight) = (new double[points.Length], 0);
                for (int axis = 0; axis < points.Length; index /= points[axis++])
                    (z[axis], logWeight) = (
                        lines[axis].Nodes[index % points[axis]],
                        logWeight + lines[axis].LogWeights[index % points[axis]]
                    );
                return new RuleNode(z, logWeight);
            });
    }
}
