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
            // The rule is symmetric, and an odd one has a node at zero.
            int mirror = points - 1 - i;
            double node = i == mirror ? 0 : Root(points, i);
            Nodes[mirror] = -node;
            Nodes[i] = node;
            LogWeights[i] = LogWeight(points, node);
            LogWeights[mirror] = LogWeights[i];
        }
    }

    /// <summary>The nodes, ascending.</summary>
    public double[] Nodes { get; }

    /// <summary>Logarithms, since the outer weights of a long rule underflow.</summary>
    public double[] LogWeights { get; }

    /// <summary>The negative root of Heₖ that has <paramref name="rank"/> roots below it, by bisection to the last bit.</summary>
    private static double Root(int k, int rank)
    {
        double low = -2 * Math.Sqrt(k);
        double high = 0;
        for (double x = low / 2; low < x && x < high; x = (low + high) / 2)
        {
            if (RootsBelow(k, x) > rank)
                high = x;
            else
                low = x;
        }

        return high;
    }

    /// <summary>The ratios rₙ = Heₙ/Heₙ₋₁ obey rₙ₊₁ = x − n/rₙ, and as many are positive as there are roots below x (Sturm).</summary>
    private static int RootsBelow(int k, double x)
    {
        int count = 0;
        double ratio = 1;
        for (int n = 0; n < k; n++)
        {
            ratio = x - n / ratio;
            if (ratio >= 0)
                count++;
        }

        return count;
    }

    /// <summary>The weight is 1 / (k pₖ₋₁²), where √n pₙ = x pₙ₋₁ − √(n−1) pₙ₋₂ gives the orthonormal polynomials.</summary>
    private static double LogWeight(int k, double x)
    {
        // The polynomials are kept divided by exp(logScale), so that they do not overflow.
        const double Large = 1e100;
        double previous = 0;
        double current = 1;
        double logScale = 0;
        for (int n = 1; n < k; n++)
        {
            double next = (x * current - Math.Sqrt(n - 1) * previous) / Math.Sqrt(n);
            previous = current;
            current = next;
            if (Math.Abs(current) > Large)
            {
                previous /= Large;
                current /= Large;
                logScale += Math.Log(Large);
            }
        }

        return -Math.Log(k) - 2 * (logScale + Math.Log(Math.Abs(current)));
    }
}
