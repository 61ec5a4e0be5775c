using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>The shape of one latent value's mixture of normals.</summary>
internal readonly record struct MixtureShape(double Mean, double Sd, double Skewness, double Kurtosis)
{
    /// <summary>Whether its components' sds differ so much that four moments do not tell its quantiles.</summary>
    public bool IsPeaked => Kurtosis > 3.5;

    [MethodImpl(Hot)]
    public static MixtureShape Of(Node[] nodes, int index)
    {
        double mean = 0;
        foreach (Node node in nodes)
            mean += node.Weight * node.Mean[index];

        double second = 0;
        double third = 0;
        double fourth = 0;
        foreach (Node node in nodes)
        {
            double gap = node.Mean[index] - mean;
            double square = gap * gap;
            double variance = node.Sd[index] * node.Sd[index];
            second += node.Weight * (square + variance);
            third += node.Weight * gap * (square + 3 * variance);
            fourth += node.Weight * (square * square + 6 * square * variance + 3 * variance * variance);
        }

        double sd = Math.Sqrt(second);
        return new(mean, sd, third / (second * sd), fourth / (second * second));
    }

    /// <summary>Whether two mixtures agree within some sds in every latent value's mean and sd, and twice that in its 95% limits.</summary>
    public static bool Agree(Node[] first, Node[] second, double tolerance)
    {
        // The limits themselves are compared for this many peaked values, since that takes far longer.
        int comparisonsLeft = 50;
        for (int i = 0; i < first[0].Mean.Length; i++)
        {
            MixtureShape a = Of(first, i);
            MixtureShape b = Of(second, i);
            double ofCentre = Math.Max(Math.Abs(a.Mean - b.Mean), Math.Abs(a.Sd - b.Sd)) / a.Sd;

            // By the Cornish-Fisher series a limit moves by about half of the skewness and a twelfth of the kurtosis.
            double ofLimits = Math.Abs(a.Skewness - b.Skewness) / 2 + Math.Abs(a.Kurtosis - b.Kurtosis) / 12;
            if (a.IsPeaked && comparisonsLeft-- > 0)
            {
                double ofLower = QuantileGap(first, second, i, a.Mean - 2 * a.Sd);
                double ofUpper = QuantileGap(first, second, i, a.Mean + 2 * a.Sd);
                ofLimits = Math.Max(ofLower, ofUpper) / a.Sd;
            }

            if (Math.Max(ofCentre, ofLimits / 2) > tolerance)
                return false;
        }

        return true;
    }

    /// <summary>How far apart two mixtures' quantiles are near a value: the gap in probability, over the density.</summary>
    private static double QuantileGap(Node[] first, Node[] second, int index, double value)
    {
        double Below(Node[] nodes) =>
            nodes.Sum(node => node.Weight * Normal.CDF(node.Mean[index], node.Sd[index], value));

        double density = first.Sum(node => node.Weight * Normal.PDF(node.Mean[index], node.Sd[index], value));
        return Math.Abs(Below(first) - Below(second)) / density;
    }
}
