namespace Elgm.Numerics;

/// <summary>
/// Smolyak's rule of level k, exact to total degree 2k − 1. With Δₗ the difference between the line rules of levels l + 1
/// and l, it is the sum of the products of Δ's whose indices add up to less than k. Some weights are negative.
/// </summary>
internal static class SparseRule
{
    /// <summary>On Gauss-Hermite rules.</summary>
    public static IEnumerable<RuleNode> Nodes(int dimensions, int level) =>
        Nodes(dimensions, level, points =>
            new GaussHermite(points) is var rule ? rule.Nodes.Zip(rule.LogWeights.Select(Math.Exp)) : []
        );

    /// <summary>On Genz-Keister rules, whose shared nodes make fewer in all.</summary>
    public static IEnumerable<RuleNode> Nested(int dimensions, int level) =>
        Nodes(dimensions, level, own => GenzKeister.ExactTo(2 * own - 1));

    private static IEnumerable<RuleNode> Nodes(
        int dimensions,
        int level,
        Func<int, IEnumerable<(double Node, double Weight)>> line
    )
    {
        // Each point's weight in every Δ is a power series in the index, and a node's series is the product of its points'.
        var series = new SortedDictionary<double, double[]>();
        for (int l = 0; l < level; l++)
        {
            foreach ((double node, double weight) in line(l + 1))
            {
                double[] own = series[node] = series.GetValueOrDefault(node) ?? new double[level + 1];
                (own[l], own[l + 1]) = (own[l] + weight, own[l + 1] - weight);
            }
        }

        IEnumerable<(double[] Z, double[] Series)> nodes = [([], SmallMatrix.Vector(level, l => l == 0 ? 1 : 0))];
        for (int axis = 0; axis < dimensions; axis++)
        {
            nodes = nodes
                .SelectMany(
                    _ => series,
                    (node, point) => (Z: (double[])[.. node.Z, point.Key], Series: Product(node.Series, point.Value))
                )
                .Where(node => node.Series.AsSpan().ContainsAnyExcept(0.0));
        }

        return nodes
            .Select(node => (node.Z, Weight: node.Series.Sum(), Noise: 1e-13 * node.Series.Max(Math.Abs)))
            .Where(node => Math.Abs(node.Weight) > node.Noise)
            .Select(node => new RuleNode(node.Z, Math.Log(Math.Abs(node.Weight)), Math.Sign(node.Weight)));
    }

    private static double[] Product(double[] a, double[] b) =>
        SmallMatrix.Vector(a.Length, l => Enumerable.Range(0, l + 1).Sum(i => a[i] * b[l - i]));
}
