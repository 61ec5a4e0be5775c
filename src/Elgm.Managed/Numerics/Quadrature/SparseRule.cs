namespace Elgm.Numerics;

/// <summary>
/// Smolyak's rule of level k, exact to total degree 2k − 1. With Δₗ the difference between the line rules of levels l + 1
/// and l, it is the sum of the products of Δ's whose indices add up to less than k. Some weights are negative.
/// </summary>
/// <remarks>
/// A point's weights in Δ₀, Δ₁, … are taken as the coefficients of a power series. A node's series is the product of
/// its points', and its weight is the sum of that series' first k coefficients.
/// </remarks>
internal static class SparseRule
{
    // A weight below this share of the terms that sum to it is rounding error, and stands for zero.
    private const double Cancelled = 1e-13;

    /// <summary>The rule on a line at a level, which counts from 1.</summary>
    private delegate IEnumerable<(double Node, double Weight)> LineRule(int level);

    /// <summary>On Gauss-Hermite rules.</summary>
    public static IEnumerable<RuleNode> Nodes(int dimensions, int level) => Nodes(dimensions, level, GaussHermiteLine);

    /// <summary>On Genz-Keister rules, whose shared nodes make fewer in all.</summary>
    public static IEnumerable<RuleNode> Nested(int dimensions, int level) => Nodes(dimensions, level, GenzKeisterLine);

    private static IEnumerable<(double, double)> GaussHermiteLine(int level)
    {
        var rule = new GaussHermite(level);
        return rule.Nodes.Zip(rule.LogWeights.Select(Math.Exp));
    }

    private static IEnumerable<(double, double)> GenzKeisterLine(int level) => GenzKeister.ExactTo(2 * level - 1);

    /// <summary>The nodes are made as they are asked for, so a caller can stop counting a rule that is too large.</summary>
    private static IEnumerable<RuleNode> Nodes(int dimensions, int level, LineRule line)
    {
        SortedDictionary<double, double[]> points = SeriesOfPoints(level, line);
        double[] one = new double[level];
        one[0] = 1;
        IEnumerable<PartialNode> nodes = [new PartialNode([], one)];
        for (int axis = 0; axis < dimensions; axis++)
            nodes = nodes.SelectMany(node => Extend(node, points));
        return nodes.Select(Finish).OfType<RuleNode>();
    }

    /// <summary>Each point of any line rule up to a level, with its series.</summary>
    private static SortedDictionary<double, double[]> SeriesOfPoints(int level, LineRule line)
    {
        var points = new SortedDictionary<double, double[]>();
        for (int l = 0; l < level; l++)
        {
            // The rule of level l + 1 is added in Δₗ and subtracted in Δₗ₊₁.
            foreach ((double point, double weight) in line(l + 1))
            {
                points.TryAdd(point, new double[level + 1]);
                points[point][l] += weight;
                points[point][l + 1] -= weight;
            }
        }

        return points;
    }

    /// <summary>A node with each point on one more axis, but for those that leave it no weight.</summary>
    private static IEnumerable<PartialNode> Extend(PartialNode node, SortedDictionary<double, double[]> points)
    {
        foreach ((double point, double[] own) in points)
        {
            double[] series = Product(node.Series, own);
            if (series.AsSpan().ContainsAnyExcept(0.0))
                yield return new PartialNode([.. node.Z, point], series);
        }
    }

    /// <summary>Null if its terms cancel.</summary>
    private static RuleNode? Finish(PartialNode node)
    {
        double weight = node.Series.Sum();
        if (Math.Abs(weight) > Cancelled * node.Series.Max(Math.Abs))
            return new RuleNode(node.Z, Math.Log(Math.Abs(weight)), Math.Sign(weight));
        return null;
    }

    /// <summary>The product of two series, to as many terms as the first has: cₗ = Σ aᵢ bₗ₋ᵢ.</summary>
    private static double[] Product(double[] a, double[] b)
    {
        double[] product = new double[a.Length];
        for (int l = 0; l < product.Length; l++)
        {
            for (int i = 0; i <= l; i++)
                product[l] += a[i] * b[l - i];
        }

        return product;
    }

    /// <summary>A node's coordinates on the first few axes, and the product of their series.</summary>
    private readonly record struct PartialNode(double[] Z, double[] Series);
}
