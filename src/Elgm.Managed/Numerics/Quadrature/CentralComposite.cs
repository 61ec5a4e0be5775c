using System.Numerics;

namespace Elgm.Numerics;

/// <summary>
/// A central composite design: the origin, the ends of each axis, and a fraction of a cube's corners, the last two on the
/// sphere of radius √(d + 2). Its weights are positive, and it is exact to total degree 4.
/// </summary>
internal static class CentralComposite
{
    public static IEnumerable<RuleNode> Nodes(int dimensions)
    {
        if (dimensions < 2)
            return ProductRule.Nodes(dimensions, 3);
        double squaredRadius = dimensions + 2;
        var origin = new RuleNode(new double[dimensions], Math.Log(2 / squaredRadius));
        return [origin, .. AxisEnds(dimensions, squaredRadius), .. Corners(dimensions, squaredRadius)];
    }

    /// <summary>±r on each axis, with the weight 1/r⁴.</summary>
    private static IEnumerable<RuleNode> AxisEnds(int dimensions, double squaredRadius)
    {
        double radius = Math.Sqrt(squaredRadius);
        double logWeight = Math.Log(1 / (squaredRadius * squaredRadius));
        for (int axis = 0; axis < dimensions; axis++)
        {
            foreach (double end in new[] { radius, -radius })
            {
                double[] z = new double[dimensions];
                z[axis] = end;
                yield return new RuleNode(z, logWeight);
            }
        }
    }

    /// <summary>±r/√d on every axis, sharing the weight d²/r⁴.</summary>
    private static IEnumerable<RuleNode> Corners(int dimensions, double squaredRadius)
    {
        uint[] columns = Columns(dimensions);
        uint corners = BitOperations.RoundUpToPowerOf2(columns[^1] + 1);
        double halfSide = Math.Sqrt(squaredRadius / dimensions);
        double logWeight = Math.Log(Math.Pow(dimensions / squaredRadius, 2) / corners);
        for (uint corner = 0; corner < corners; corner++)
            yield return new RuleNode(Array.ConvertAll(columns, column => Walsh(column, corner) * halfSide), logWeight);
    }

    /// <summary>−1 to the number of bits that the two share. The product of two such functions is that of their XOR.</summary>
    private static int Walsh(uint column, uint corner) => BitOperations.PopCount(column & corner) % 2 == 0 ? 1 : -1;

    /// <summary>Walsh functions of which no four or fewer multiply to a constant, chosen greedily: a design of resolution V.</summary>
    private static uint[] Columns(int count)
    {
        // The columns so far, and the products of up to two and up to three of them. Zero is the constant.
        List<uint> columns = [];
        HashSet<uint> upToTwo = [0];
        HashSet<uint> upToThree = [0];
        for (uint candidate = 1; columns.Count < count; candidate++)
        {
            if (upToThree.Contains(candidate))
                continue;
            upToThree.UnionWith(upToTwo.Select(product => product ^ candidate));
            upToTwo.UnionWith(columns.Append(0u).Select(column => column ^ candidate));
            columns.Add(candidate);
        }

        return [.. columns];
    }
}
