using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>Weights that are given by their logarithms, since they would overflow or vanish.</summary>
internal static class LogWeights
{
    /// <summary>Turns them in place into weights that sum to one, and gives the log of their sum before.</summary>
    [MethodImpl(Hot)]
    public static double Normalise(Span<double> weights)
    {
        double top = double.NegativeInfinity;
        foreach (double weight in weights)
            top = Math.Max(top, weight);

        double total = 0;
        foreach (ref double weight in weights)
        {
            weight = Math.Exp(weight - top);
            total += weight;
        }

        foreach (ref double weight in weights)
            weight /= total;
        return top + Math.Log(total);
    }
}
