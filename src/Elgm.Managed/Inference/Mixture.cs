using Elgm.Priors;

namespace Elgm.Inference;

/// <summary>One component of the posterior: a value of θ, its probability, and the latent field's Gaussian there.</summary>
internal sealed record Node(double[] Theta, double Weight, double[] Mean, double[] Sd);

/// <summary>The Gaussians at a grid's sites, weighted by the sites' volumes and π(θ, y).</summary>
internal sealed class Mixture
{
    /// <summary>
    /// A long rule has nodes so far out that an sd is 1e-20, say, and nothing can be computed. They may be left out
    /// while they hold less than this share of the rule's own weight.
    /// </summary>
    public const double MostLostWeight = 1e-5;

    private readonly Visited[] _visited;

    public Mixture(Engine engine, HyperSpace space, Peak peak, Site[] sites, Strategy strategy, bool withGradients) =>
        _visited = engine.Map(sites.Length, (i, laplace) => Visit(new LaplaceSurface(space, laplace, engine.Effort.Quadrature, withGradients), laplace, peak, sites[i], strategy));

    /// <summary>The surface at every site; null if it failed at any.</summary>
    public SurfacePoint[]? Points => Array.Exists(_visited, visited => visited.Point is null) ? null : [.. _visited.Select(visited => visited.Point!)];

    /// <summary>The nodes with their probabilities, and log p(y).</summary>
    public (Node[] Nodes, double LogEvidence) Normalise()
    {
        Visited[] kept = [.. _visited.Where(node => node.Node is not null)], lost = [.. _visited.Where(node => node.Failure is not null)];
        if (kept.Length == 0 || lost.Sum(node => Math.Exp(node.LogWeight)) > MostLostWeight)
            throw new FitException(lost.MaxBy(node => node.LogWeight)?.Failure ?? "every quadrature node misses the posterior; try an odd k");
        double top = kept.Max(node => node.LogWeight), logTotal = top + Math.Log(kept.Sum(node => Math.Exp(node.LogWeight - top)));
        return ([.. kept.Select(node => node.Node! with { Weight = Math.Exp(node.LogWeight - logTotal) })], logTotal);
    }

    private static Visited Visit(LaplaceSurface surface, Laplace laplace, Peak peak, Site site, Strategy strategy)
    {
        Visited Lost(string reason) => new(null, null, Math.Log(site.Share), $"the fit failed at {surface.Space.Describe(site.Theta)}: {reason}");

        if (surface.At(site.Theta, site.Near) is not { } point)
            return Lost(surface.Failure);

        // Only the value and the gradient are kept. A node with e⁻⁴⁰ of the whole weight cannot show in any result.
        (SurfacePoint kept, double logWeight) = (point with { Latent = site.Near.Latent }, point.Value + site.LogVolume);
        if (logWeight < peak.Mode.Value + peak.Frame.LogVolume - 40)
            return new Visited(kept, null, double.NegativeInfinity, null);
        (double[] mean, double[] sd) = laplace.Moments(point.Latent, strategy);
        return Numbers.FirstNotFinite(mean) < 0 && Numbers.FirstNotFinite(sd) < 0
            ? new Visited(kept, new Node(site.Theta, 0, mean, sd), logWeight, null)
            : Lost("the latent field's variances are not finite");
    }

    /// <summary>A node with its log weight, or else the rule's log weight and why there is no node.</summary>
    private sealed record Visited(SurfacePoint? Point, Node? Node, double LogWeight, string? Failure);
}
