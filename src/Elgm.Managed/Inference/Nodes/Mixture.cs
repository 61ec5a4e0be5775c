using Elgm.Execution;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>One component of the posterior: a value of θ, its probability, and the latent values' marginals there, which are normal unless they have a skewness.</summary>
internal sealed record Node(double[] Theta, double Weight, double[] Mean, double[] Sd, double[]? Skew = null);

/// <summary>The Gaussians at a grid's sites, weighted by the sites' volumes and π(θ, y).</summary>
internal sealed class Mixture
{
    /// <summary>
    /// A long rule has nodes so far out that an sd is 1e-20, say, and nothing can be computed. They may be left out
    /// while they hold less than this share of the rule's own weight.
    /// </summary>
    public const double MostLostWeight = 1e-5;

    private readonly Visited[] _visited;

    public Mixture(Engine engine, HyperSpace space, Peak peak, Site[] sites, Strategy strategy, bool withGradients)
    {
        Visited At(int i, Laplace laplace) =>
            Visit(
                new LaplaceSurface(space, laplace, engine.Effort.Quadrature, withGradients) { AvoidsPoles = false },
                laplace,
                peak,
                sites[i],
                strategy
            );

        // The sites are dealt to the ranks in turn. One that has no node or is near a pole is rare, and each rank visits it for itself.
        Ranks ranks = engine.NodeRanks;
        ranks.RequireSame(
            [.. sites.SelectMany(site => site.Theta), peak.Mode.Value],
            "each needs the same data and arguments, and the same kind of processor"
        );
        Visited[] own = engine.Map((sites.Length - ranks.Rank + ranks.Count - 1) / ranks.Count, (k, laplace) =>
            At(k * ranks.Count + ranks.Rank, laplace)
        );
        double[][] packed =
            ranks.Count == 1
                ? []
                :
                [
                    .. Enumerable
                        .Range(0, (sites.Length + ranks.Count - 1) / ranks.Count)
                        .SelectMany(k => ranks.Gather(own.ElementAtOrDefault(k)?.Pack() ?? [])),
                ];
        _visited =
            ranks.Count == 1
                ? own
                : engine.Map(sites.Length, (i, laplace) =>
                    packed[i].Length > 0 ? Visited.Unpack(packed[i], sites[i]) : At(i, laplace)
                );
    }

    /// <summary>The surface at every site; null if it failed at any, or any is near a pole.</summary>
    public SurfacePoint[]? Points =>
        Array.Exists(_visited, visited => visited.Point is null or { Latent.IsNearPole: true })
            ? null
            : [.. _visited.Select(visited => visited.Point!)];

    public int Count => _visited.Count(visited => visited.Node is not null);

    public static (double Mean, double Sd) Moments(Node[] nodes, int index) =>
        Numbers.MixtureMoments([.. nodes.Select(node => (node.Weight, node.Mean[index], node.Sd[index]))]);

    /// <summary>The largest share of any latent value's variance that lies between the nodes.</summary>
    public static double LargestShareBetween(Node[] nodes) =>
        Enumerable
            .Range(0, nodes[0].Mean.Length)
            .Max(i => 1 - nodes.Sum(node => node.Weight * node.Sd[i] * node.Sd[i]) / Math.Pow(Moments(nodes, i).Sd, 2));

    /// <summary>The nodes without the lightest, which are often most of the grid. By default that changes no summary's fifth digit.</summary>
    public static Node[] Heavy(Node[] nodes, double skipping = 1e-6)
    {
        double skipped = 0;
        Node[] kept = [.. nodes.OrderBy(node => node.Weight).SkipWhile(node => (skipped += node.Weight) < skipping)];
        double total = kept.Sum(node => node.Weight);
        return [.. kept.Select(node => node with { Weight = node.Weight / total })];
    }

    /// <summary>Nodes with negative weights are no distribution. So those of a positive rule are moved and widened to have their moments.</summary>
    public static Node[] Matched(Node[] positive, Node[] signed)
    {
        (double[] shift, double[] ratio) = (new double[signed[0].Mean.Length], new double[signed[0].Mean.Length]);
        for (int i = 0; i < shift.Length; i++)
        {
            ((double mean, double sd), (double wantedMean, double wantedSd)) = (
                Moments(positive, i),
                Moments(signed, i)
            );
            (shift[i], ratio[i]) = (
                wantedMean - mean,
                Math.Sqrt(
                    1 + (wantedSd * wantedSd - sd * sd) / positive.Sum(node => node.Weight * node.Sd[i] * node.Sd[i])
                )
            );
            if (!(Math.Abs(shift[i]) < sd && ratio[i] is > 0.5 and < 2))
                throw Unstable();
        }

        return
        [
            .. positive.Select(node =>
                node with
                {
                    Mean = node.Mean.Plus(1, shift),
                    Sd = SmallMatrix.Vector(ratio.Length, i => ratio[i] * node.Sd[i]),
                }
            ),
        ];
    }

    /// <summary>The nodes with weights that sum to one, and log p(y).</summary>
    public (Node[] Nodes, double LogEvidence) Normalise()
    {
        Visited[] kept = [.. _visited.Where(node => node.Node is not null)],
            lost = [.. _visited.Where(node => node.Failure is not null)];
        if (kept.Length == 0 || lost.Sum(node => Math.Exp(node.LogWeight)) > MostLostWeight)
            throw new FitException(
                lost.MaxBy(node => node.LogWeight)?.Failure
                    ?? "every quadrature node misses the posterior; try an odd k"
            );
        double top = kept.Max(node => node.LogWeight),
            logTotal = top + Math.Log(kept.Sum(node => node.Node!.Weight * Math.Exp(node.LogWeight - top)));
        return double.IsFinite(logTotal)
            ? (
                [
                    .. kept.Select(node =>
                        node.Node! with
                        {
                            Weight = node.Node.Weight * Math.Exp(node.LogWeight - logTotal),
                        }
                    ),
                ],
                logTotal
            )
            : throw Unstable();
    }

    private static FitException Unstable() =>
        new(
            "the posterior of the hyperparameters is too far from normal for a rule with negative weights; use the ccd or the product rule"
        );

    private static Visited Visit(LaplaceSurface surface, Laplace laplace, Peak peak, Site site, Strategy strategy)
    {
        Visited Lost(string reason) =>
            new(null, null, Math.Log(site.Share), $"the fit failed at {surface.Space.Describe(site.Theta)}: {reason}");

        if (surface.At(site.Theta, site.Near) is not { } point)
            return Lost(surface.Failure);

        // Only the value and the gradient are kept. A node with e⁻⁴⁰ of the whole weight cannot show in any result.
        (SurfacePoint kept, double logWeight) = (
            point with
            {
                Latent = site.Near.Latent with { IsNearPole = point.Latent.IsNearPole },
            },
            point.Value + site.LogVolume
        );
        if (logWeight < peak.Mode.Value + peak.Frame.LogVolume - 40)
            return new Visited(kept, null, double.NegativeInfinity, null);
        (double[] mean, double[] sd) = laplace.Moments(point.Latent, strategy);
        return Numbers.FirstNotFinite(mean) < 0 && Numbers.FirstNotFinite(sd) < 0
            ? new Visited(kept, new Node(site.Theta, site.Sign, mean, sd), logWeight, null)
            : Lost("the latent field's variances are not finite");
    }

    /// <summary>A node whose weight is just its sign, with its log weight, or else the rule's log weight and why there is no node.</summary>
    private sealed record Visited(SurfacePoint? Point, Node? Node, double LogWeight, string? Failure)
    {
        public static Visited Unpack(double[] packed, Site site)
        {
            int first = 2 + site.Theta.Length,
                middle = (first + packed.Length) / 2;
            return new(
                new(site.Theta, packed[1], packed[2..first], site.Near.Latent),
                new(site.Theta, site.Sign, packed[first..middle], packed[middle..]),
                packed[0],
                null
            );
        }

        public double[] Pack() =>
            Node is null || Point!.Latent.IsNearPole
                ? []
                : [LogWeight, Point.Value, .. Point.Gradient, .. Node.Mean, .. Node.Sd];
    }
}
