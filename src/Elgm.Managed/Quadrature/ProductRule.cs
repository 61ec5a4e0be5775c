namespace Elgm.Quadrature;

/// <summary>A node of a rule for an expectation under N(0, I), whose weight is Sign · exp(LogWeight).</summary>
internal readonly record struct RuleNode(double[] Z, double LogWeight, int Sign = 1);

/// <summary>The product of Gauss-Hermite rules.</summary>
internal static class ProductRule
{
    /// <summary>The default k: as many points as keep the grid to some hundreds of nodes, and a few thousand at most.</summary>
    public static int DefaultPoints(int dimensions) => dimensions switch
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

    /// <summary>The nodes with k points on each of the <paramref name="leading"/> axes, all by default, and one on the others.</summary>
    public static IEnumerable<RuleNode> Nodes(int dimensions, int points, int? leading = null)
    {
        int axes = leading ?? dimensions;
        var line = new GaussHermite(axes == 0 ? 1 : points);
        return Enumerable.Range(0, (int)Math.Pow(points, axes)).Select(index =>
        {
            (double[] z, double logWeight) = (new double[dimensions], 0);
            for (int axis = 0; axis < axes; axis++, index /= points)
                (z[axis], logWeight) = (line.Nodes[index % points], logWeight + line.LogWeights[index % points]);
            return new RuleNode(z, logWeight);
        });
    }
}
