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
        (uint[] columns, double square) = (Columns(dimensions), dimensions + 2);
        int corners = (int)BitOperations.RoundUpToPowerOf2(columns[^1] + 1);
        RuleNode Node(Func<int, double> z, double weight) => new(SmallMatrix.Vector(dimensions, z), Math.Log(weight));
        return
        [
            Node(_ => 0, 2 / square),
            .. Enumerable
                .Range(0, 2 * dimensions)
                .Select(end =>
                    Node(j => j == end / 2 ? (1 - 2 * (end % 2)) * Math.Sqrt(square) : 0, 1 / (square * square))
                ),
            .. Enumerable
                .Range(0, corners)
                .Select(corner =>
                    Node(
                        j =>
                            (1 - 2 * (BitOperations.PopCount((uint)corner & columns[j]) % 2))
                            * Math.Sqrt(square / dimensions),
                        Math.Pow(dimensions / square, 2) / corners
                    )
                ),
        ];
    }

    /// <summary>Walsh functions of which no four or fewer multiply to a constant, chosen greedily: a design of resolution V.</summary>
    private static uint[] Columns(int count)
    {
        (List<uint> columns, HashSet<uint> upToTwo, HashSet<uint> upToThree) = ([], [0], [0]);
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
