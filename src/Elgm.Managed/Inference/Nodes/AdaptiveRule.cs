using System.Runtime.CompilerServices;

namespace Elgm.Inference;

/// <summary>
/// The default rule. Its nodes are the points at which the surrogate was checked, whose gradients already took a selected
/// inversion, so their latent moments cost nothing more. They are weighted to have the moments of the posterior of θ.
/// </summary>
internal static class AdaptiveRule
{
    // Fewer nodes are kept, since each costs every prediction an inversion, if no latent summary moves by this many sds.
    private const double Unnoticed = 0.003;

    // A point this far below the bulk of the posterior is no node: the latent moments there need not be typical.
    private const double Outlying = 3;

    public static Mixture Mix(Surface surface, HyperPosterior posterior)
    {
        SurfacePoint[] points = Candidates(surface, posterior);
        var matching = MomentMatching.Of(points, posterior, surface.Engine);
        Node[] NodesAmong(int[] some, out int[] kept)
        {
            double[] weights = matching.Weights(some);
            kept = [.. some.Where(a => weights[a] > 0).OrderByDescending(a => weights[a])];
            return Array.ConvertAll(kept, a => new Node(
                points[a].Theta,
                weights[a],
                points[a].Moments!.Mean,
                points[a].Moments!.Sd
            ));
        }

        Node[] all = NodesAmong([.. Enumerable.Range(0, points.Length)], out int[] heaviestFirst);
        Node[] nodes = all;
        while (nodes.Length > 1)
        {
            Node[] fewer = NodesAmong(heaviestFirst[..(nodes.Length * 2 / 3)], out heaviestFirst);
            if (!GiveSameSummaries(all, fewer))
                break;
            nodes = fewer;
        }

        return new(nodes, posterior.LogEvidence, nodes.Length);
    }

    /// <summary>The points that have moments or, where poles have left none, the mode itself.</summary>
    private static SurfacePoint[] Candidates(Surface surface, HyperPosterior posterior)
    {
        Peak peak = posterior.Peak;
        double lowest = peak.Mode.Value - Observation.BulkDepth(surface.Space.Dimension) - Outlying;
        SurfacePoint[] points = [.. posterior.Points.Where(point => point.Moments is not null && point.Value > lowest)];
        if (points.Length > 0)
            return points;
        SurfacePoint? mode = surface.AtNodes([peak.Mode.Theta], peak.Mode, Wanted.Moments)[0];
        return [mode ?? throw surface.Failed(peak.Mode.Theta, surface.Failure)];
    }

    /// <summary>By the Cornish-Fisher series, a 95% limit moves by about half of the skewness and a twelfth of the kurtosis.</summary>
    private static bool GiveSameSummaries(Node[] all, Node[] fewer)
    {
        for (int i = 0; i < all[0].Mean.Length; i++)
        {
            Cumulants full = Cumulants.Of(all, i);
            Cumulants thin = Cumulants.Of(fewer, i);
            double ofCentre = Math.Max(Math.Abs(full.Mean - thin.Mean), Math.Abs(full.Sd - thin.Sd)) / full.Sd;
            double ofLimit = Math.Abs(full.Skewness - thin.Skewness) / 2 + Math.Abs(full.Kurtosis - thin.Kurtosis) / 12;
            if (Math.Max(ofCentre, ofLimit / 2) > Unnoticed)
                return false;
        }

        return true;
    }

    private readonly record struct Cumulants(double Mean, double Sd, double Skewness, double Kurtosis)
    {
        [MethodImpl(Hot)]
        public static Cumulants Of(Node[] nodes, int index)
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
    }
}
