namespace Elgm.Numerics;

/// <summary>The k-point Gauss-Hermite rule for the standard normal: E f(z) ≈ Σ weight · f(node), exact to degree 2k − 1.</summary>
internal sealed class GaussHermite
{
    public GaussHermite(int points)
    {
        Nodes = new double[points];
        LogWeights = new double[points];
        for (int i = 0; i < (points + 1) / 2; i++)
        {
            double node = 2 * i + 1 == points ? 0 : Root(points, i);
            (Nodes[points - 1 - i], Nodes[i]) = (-node, node);
            LogWeights[i] = LogWeights[points - 1 - i] = LogWeight(points, node);
        }
    }

    /// <summary>The nodes, ascending.</summary>
    public double[] Nodes { get; }

    /// <summary>Logarithms, since the outer weights of a long rule underflow.</summary>
    public double[] LogWeights { get; }

    /// <summary>
    /// The root of Heₖ with <paramref name="rank"/> roots below it, by bisection. The ratios rₙ = Heₙ/Heₙ₋₁ obey
    /// rₙ₊₁ = x − n/rₙ, and as many are positive as there are roots below x (Sturm).
    /// </summary>
    private static double Root(int k, int rank)
    {
        double low = -2 * Math.Sqrt(k),
            high = 0;
        for (double x = low / 2; low < x && x < high; x = (low + high) / 2)
        {
            int below = 0;
            double ratio = 1;
            for (int n = 0; n < k; n++)
            {
                ratio = x - n / ratio;
                below += ratio >= 0 ? 1 : 0;
            }

            (low, high) = below > rank ? (low, x) : (x, high);
        }

        return high;
    }

    /// <summary>The weight is 1 / (k pₖ₋₁²), where √n pₙ = x pₙ₋₁ − √(n−1) pₙ₋₂ gives the orthonormal polynomials.</summary>
    private static double LogWeight(int k, double x)
    {
        const double Large = 1e100;
        double previous = 0,
            current = 1,
            logScale = 0;
        for (int n = 1; n < k; n++)
        {
            (previous, current) = (current, (x * current - Math.Sqrt(n - 1) * previous) / Math.Sqrt(n));
            if (Math.Abs(current) > Large)
                (previous, current, logScale) = (previous / Large, current / Large, logScale + Math.Log(Large));
        }

        return -Math.Log(k) - 2 * (logScale + Math.Log(Math.Abs(current)));
    }
}
