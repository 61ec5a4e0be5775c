namespace Elgm.Quadrature;

/// <summary>The product of Gauss-Hermite rules: kᵈ nodes for an expectation under N(0, I).</summary>
internal sealed class ProductRule(int dimensions, int points)
{
    private readonly GaussHermite _line = new(dimensions == 0 ? 1 : points);

    public int Count { get; } = (int)Math.Pow(points, dimensions);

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

    public (double[] Z, double LogWeight) Node(int index)
    {
        double[] z = new double[dimensions];
        double logWeight = 0;
        for (int axis = 0; axis < dimensions; axis++, index /= points)
        {
            z[axis] = _line.Nodes[index % points];
            logWeight += _line.LogWeights[index % points];
        }

        return (z, logWeight);
    }
}
