using Elgm.Priors;
using Elgm.Quadrature;

namespace Elgm.Inference;

/// <summary>One component of the posterior: a value of θ, its probability, and the latent field's Gaussian there.</summary>
internal sealed record Node(double[] Theta, double Weight, double[] Mean, double[] Sd);

/// <summary>Everything that Algorithm 1 computes.</summary>
/// <param name="Peak">The mode of θ and the curvature there.</param>
/// <param name="Nodes">The mixture.</param>
/// <param name="LogEvidence">log p(y).</param>
/// <param name="Coordinates">The density of each coordinate of θ.</param>
/// <param name="Hyperparameters">The density of each free hyperparameter: its coordinate's, unless that is a partial correlation.</param>
/// <param name="Record">What was done.</param>
/// <param name="Warnings">What the user should know.</param>
internal sealed record Approximation(
    Peak Peak, Node[] Nodes, double LogEvidence, CoordinateDensity[] Coordinates, CoordinateDensity[] Hyperparameters, FitRecord Record, string[] Warnings)
{
    /// <summary>Factorises H at a node again, since a node keeps only its moments.</summary>
    public void Revisit(Node node, HyperSpace space, Laplace laplace)
    {
        if (!laplace.TryFindMode(space.Values(node.Theta), Surface.Guess(space, Peak.Mode, node.Theta), Laplace.Tight))
            throw new FitException($"the latent mode at {space.Describe(node.Theta)} was not found again: {laplace.Failure}");
    }
}

/// <summary>Algorithm 1 of Stringer, Brown and Stafford: adaptive Gauss-Hermite quadrature over Laplace approximations.</summary>
internal static class NestedQuadrature
{
    /// <summary>
    /// A long rule has nodes so far out that an sd is 1e-20, say, and nothing can be computed. They may be left out
    /// while they hold less than this share of the rule's own weight.
    /// </summary>
    public const double MostLostWeight = 1e-5;

    private const int MostNodes = 1_000_000;

    public static Approximation Run(Problem problem, FitOptions options, CancellationToken cancellation)
    {
        HyperSpace space = problem.Space;
        int points = options.Points ?? ProductRule.DefaultPoints(space.Dimension);
        RequireRoom(problem, points);
        using var engine = new Engine(problem, options, cancellation);

        Peak peak = engine.Run(laplace => OuterSearch.Find(new Surface(space, laplace, Laplace.Tight), space.Start()));
        HyperDensity[] coordinates = engine.Map(
            space.Dimension, (j, laplace) => HyperDensity.Trace(new Surface(space, laplace, Laplace.Loose), peak, j));
        HyperDensity[] hyperparameters = engine.Map(
            space.Dimension, (j, laplace) => space.IsDirect(j) ? coordinates[j] : TraceCorrelation(space, laplace, peak, j));

        bool mayBend = options is { Strategy: not Strategy.Gaussian, Rule: null };
        Site[] sites = [.. (mayBend ? Grid.AlongRidge(engine, space, peak, coordinates, points) : null) ?? Grid.AboutMode(peak, points)];
        (Node[] nodes, double logEvidence) = Normalise(
            engine.Map(sites.Length, (i, laplace) => Visit(space, laplace, peak, sites[i], options.Strategy)));

        var record = new FitRecord(problem, options, engine, points, nodes.Length, peak);
        return new(
            peak, nodes, logEvidence, [.. coordinates.Select(density => density.Marginal)], [.. hyperparameters.Select(density => density.Marginal)],
            record, [.. QuadratureWarnings.Of(space, nodes, coordinates, points)]);
    }

    /// <summary>The Gaussian at a site, whose weight is the site's times π(θ, y) before it is normalised.</summary>
    private static Visited Visit(HyperSpace space, Laplace laplace, Peak peak, Site site, Strategy strategy)
    {
        Visited Lost(string reason) => new(null, Math.Log(site.Share), $"the fit failed at {space.Describe(site.Theta)}: {reason}");

        var surface = new Surface(space, laplace, Laplace.Loose);
        if (surface.At(site.Theta, site.Near, withGradient: false) is not { } point)
            return Lost(surface.Failure);

        // A node with e⁻⁴⁰ of the whole weight cannot show in any result.
        double logWeight = point.Value + site.LogVolume;
        if (logWeight < peak.Mode.Value + peak.Frame.LogVolume - 40)
            return new Visited(null, double.NegativeInfinity, null);
        (double[] mean, double[] sd) = laplace.Moments(point.Latent, strategy);
        return Numbers.FirstNotFinite(mean) < 0 && Numbers.FirstNotFinite(sd) < 0
            ? new Visited(new Node(site.Theta, 0, mean, sd), logWeight, null)
            : Lost("the latent field's variances are not finite");
    }

    private static (Node[] Nodes, double LogEvidence) Normalise(Visited[] visited)
    {
        Visited[] kept = [.. visited.Where(node => node.Node is not null)], lost = [.. visited.Where(node => node.Failure is not null)];
        if (kept.Length == 0 || lost.Sum(node => Math.Exp(node.LogWeight)) > MostLostWeight)
            throw new FitException(lost.MaxBy(node => node.LogWeight)?.Failure ?? "every quadrature node misses the posterior; try an odd k");
        double top = kept.Max(node => node.LogWeight), logTotal = top + Math.Log(kept.Sum(node => Math.Exp(node.LogWeight - top)));
        return ([.. kept.Select(node => node.Node! with { Weight = Math.Exp(node.LogWeight - logTotal) })], logTotal);
    }

    /// <summary>The density of a correlation whose coordinate is a partial one, from coordinates in which it is not.</summary>
    private static HyperDensity TraceCorrelation(HyperSpace space, Laplace laplace, Peak peak, int coordinate)
    {
        var turned = new HyperSpace(space.All, leading: space.Free[coordinate]);
        Peak own = OuterSearch.Find(new Surface(turned, laplace, Laplace.Tight), turned.ToTheta(space.Values(peak.Mode.Theta)));
        return HyperDensity.Trace(new Surface(turned, laplace, Laplace.Loose), own, coordinate);
    }

    private static void RequireRoom(Problem problem, int points)
    {
        int dimension = problem.Space.Dimension;
        if (dimension > HyperSpace.MostDimensions)
            throw new InputException($"the model has {dimension} hyperparameters and the limit is {HyperSpace.MostDimensions}; drop terms, use || for |, or fix some");
        double nodes = Math.Pow(points, dimension), bytes = nodes * problem.Size * 2 * sizeof(double);
        string grid = $"k = {points} with {Wording.Count(dimension, "hyperparameter")} makes {Wording.Count(nodes, "quadrature node")}";
        if (nodes > MostNodes)
            throw new InputException($"{grid}, and the limit is {Wording.Count(MostNodes, "node")}; use a smaller k");
        if (bytes > 1e9 && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * 0.75)
            throw new InputException($"{grid}, whose results would take {Wording.Rounded(bytes / 1e9)} GB, too much for this machine; use a smaller k");
    }

    /// <summary>A node with its log weight, or else the rule's log weight and why there is no node.</summary>
    private sealed record Visited(Node? Node, double LogWeight, string? Failure);
}
