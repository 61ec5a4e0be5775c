using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Places and weights the nodes of a fit, by its rule.</summary>
/// <param name="Choice">The rule.</param>
/// <param name="Size">The evaluations that the rule itself takes.</param>
/// <param name="IsExact">Whether the strategy is the paper's, whose grid is never bent.</param>
/// <param name="IsNamed">Whether the caller named the rule, and not only its k.</param>
internal sealed record Quadrature(RuleChoice Choice, double Size, bool IsExact, bool IsNamed)
{
    // A long rule has nodes so far out that an sd is 1e-20, say, and nothing can be computed. They may be left out while
    // they hold less than this share of the rule's own weight.
    private const double MostLostWeight = 1e-5;

    // A node with e⁻⁴⁰ of the whole weight cannot show in any result.
    private const double Unseen = 40;

    // A grid of up to this many nodes is a good start for the surrogate, and not too large to fit it to.
    private const int MostToLearnFrom = 64;

    /// <summary>The surrogate finds the mode well enough, except for a grid that is laid out by it.</summary>
    public SearchGoal Goal => IsAdaptive || (Choice.Points == 1 && !IsExact) ? SearchGoal.Rough : SearchGoal.Exact;

    /// <summary>What the rule needs of the surrogate. Whoever asks for one node asks for speed.</summary>
    public IntegrationGoal Integration =>
        new(
            Precision: Choice.Points == 1 ? 1.0 / 3 : 1,
            KeepsMoments: Choice
                is { Rule: QuadratureRule.Adaptive or QuadratureRule.Sparse or QuadratureRule.Nested, Points: > 1 },
            FindsMode: Goal == SearchGoal.Rough
        );

    private bool IsAdaptive => Choice.Rule == QuadratureRule.Adaptive;

    public static Quadrature For(Problem problem, FitOptions options)
    {
        var choice = RuleChoice.Of(options, problem.Space.Dimension);
        return new(
            choice,
            choice.CountWithinLimits(problem),
            options.Strategy == Strategy.Gaussian,
            options.Rule is not null
        );
    }

    /// <summary>Visits a small product grid ahead of its turn, so that the surrogate needs fewer points of its own.</summary>
    public void Preview(Surface surface, Peak peak)
    {
        if (Choice.Rule == QuadratureRule.Product && Size is > 1 and <= MostToLearnFrom)
            Visit(surface, peak, Grid.AboutMode(peak, Choice), Wanted.Gradient | Wanted.Moments);
    }

    /// <summary>The nodes, with weights in proportion to their volumes and π(θ, y).</summary>
    public Mixture Mix(Surface surface, HyperPosterior posterior)
    {
        Peak peak = posterior.Peak;
        surface.Engine.Tracker.Begin(FitPhase.Quadrature);
        if (peak.Mode is { Theta: [], Moments: { } only })
            return new([new([], 1, only.Mean, only.Sd)], peak.Mode.Value, 1);
        if (IsAdaptive)
            return AdaptiveRule.Mix(surface, posterior);

        Site[] sites = IsStraight(peak, posterior)
            ? Grid.AboutMode(peak, Choice)
            : Grid.Warped(peak, posterior.Coordinates, Choice);
        Mixture mixture = Weigh(sites, Visit(surface, peak, sites, Wanted.Moments), surface, peak);
        if (Array.TrueForAll(mixture.Nodes, node => node.Weight >= 0))
            return mixture;

        Node[] positive = AdaptiveRule.Mix(surface, posterior).Nodes;
        return mixture with { Nodes = Mixture.Matched(positive, mixture.Nodes) ?? throw Unstable() };
    }

    private static SurfacePoint?[] Visit(Surface surface, Peak peak, Site[] sites, Wanted wanted)
    {
        surface.Engine.Tracker.Expect(FitPhase.Quadrature, sites.Length);
        surface.Engine.Tracker.Begin(FitPhase.Quadrature);
        return surface.AtNodes([.. sites.Select(site => site.Theta)], peak.Mode, wanted);
    }

    /// <summary>weight = volume · π(θ, y) / p(y), where p(y) is the sum of the numerators.</summary>
    private static Mixture Weigh(Site[] sites, SurfacePoint?[] points, Surface surface, Peak peak)
    {
        Site[] lost = [.. sites.Where((_, n) => points[n] is null)];
        if (lost.Sum(site => site.Share) > MostLostWeight)
            throw surface.Failed(lost.MaxBy(site => site.Share)!.Theta, surface.Failure);

        double[] logWeights = [.. sites.Select((site, n) => site.LogVolume + (points[n]?.Value ?? double.NaN))];
        int[] kept =
        [
            .. Enumerable
                .Range(0, sites.Length)
                .Where(n => double.IsFinite(logWeights[n]) && logWeights[n] >= peak.LogMass - Unseen),
        ];
        if (kept.Length == 0)
            throw new FitException("every quadrature node misses the posterior; try an odd k");

        double top = kept.Max(n => logWeights[n]);
        double logEvidence = top + Math.Log(kept.Sum(n => sites[n].Sign * Math.Exp(logWeights[n] - top)));
        if (!double.IsFinite(logEvidence))
            throw Unstable();

        Node NodeAt(int n)
        {
            LatentMoments moments = points[n]!.Moments!;
            return new(sites[n].Theta, sites[n].Sign * Math.Exp(logWeights[n] - logEvidence), moments.Mean, moments.Sd);
        }

        return new(Array.ConvertAll(kept, NodeAt), logEvidence, kept.Length);
    }

    private static FitException Unstable() =>
        new(
            "the posterior of the hyperparameters is too far from normal for a rule with negative weights; use the ccd or the product rule"
        );

    /// <summary>A product rule bends only if the caller left the choice open, and a density is too skewed for it.</summary>
    private bool IsStraight(Peak peak, HyperPosterior posterior)
    {
        if (IsExact || Choice.Rule != QuadratureRule.Product)
            return IsExact;
        return IsNamed || Choice.Points == 1 || Grid.SuitsStraight(peak, posterior.Coordinates, Choice.Points);
    }
}
