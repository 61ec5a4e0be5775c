namespace Elgm.Inference;

/// <summary>
/// The default rule. Its nodes are the points at which the surrogate was checked, whose gradients already took a selected
/// inversion, so their latent moments cost nothing more. They are weighted to have the moments of the posterior of θ.
/// </summary>
internal sealed class AdaptiveRule
{
    // Fewer nodes are kept, since each costs every prediction an inversion, if no latent summary moves by this many sds.
    private const double Unnoticed = 0.003;

    // A point this far below the bulk of the posterior is no node: the latent moments there need not be typical.
    private const double Outlying = 3;

    // So few points may leave gaps that show in the limits of a peaked latent value, and then some typical draws are added.
    private const int FewPoints = 30;
    private const int TypicalDraws = 8;

    private readonly SurfacePoint[] _points;
    private readonly MomentMatching _matching;

    private AdaptiveRule(SurfacePoint[] points, MomentMatching matching)
    {
        _points = points;
        _matching = matching;
    }

    public static Mixture Mix(Surface surface, HyperPosterior posterior)
    {
        AdaptiveRule On(SurfacePoint[] points) => new(points, MomentMatching.Of(points, posterior, surface.Engine));

        AdaptiveRule rule = On(Candidates(surface, posterior));
        if (rule.HasGaps())
            rule = On([.. rule._points, .. Typical(surface, posterior)]);

        Node[] nodes = rule.FewestNodes();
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

    private static IEnumerable<SurfacePoint> Typical(Surface surface, HyperPosterior posterior)
    {
        WeightedSample sample = posterior.Sample;
        double[][] places = [.. sample.Stratified(TypicalDraws).Select(draw => Lanewise.Point(sample.Theta, draw))];
        Tolerance tolerance = Tolerance.ForValues(surface.Engine.Problem);
        return surface.AtEach(places, posterior.Peak.Mode, tolerance, Wanted.Moments).OfType<SurfacePoint>();
    }

    private bool HasGaps()
    {
        if (_points.Length >= FewPoints)
            return false;
        Node[] nodes = Among([.. Enumerable.Range(0, _points.Length)]).Nodes;
        return Enumerable.Range(0, nodes[0].Mean.Length).Any(index => MixtureShape.Of(nodes, index).IsPeaked);
    }

    /// <summary>Drops the lightest third and weights the rest again, for as long as no summary shows it.</summary>
    private Node[] FewestNodes()
    {
        Weighted all = Among([.. Enumerable.Range(0, _points.Length)]);
        Weighted kept = all;
        while (kept.Nodes.Length > 1)
        {
            Weighted fewer = Among(kept.Indices[..(kept.Nodes.Length * 2 / 3)]);
            if (!MixtureShape.Agree(all.Nodes, fewer.Nodes, Unnoticed))
                break;
            kept = fewer;
        }

        return kept.Nodes;
    }

    private Weighted Among(int[] allowed)
    {
        double[] weights = _matching.Weights(allowed);
        Node NodeAt(int a) => new(_points[a].Theta, weights[a], _points[a].Moments!.Mean, _points[a].Moments!.Sd);

        int[] indices = [.. allowed.Where(a => weights[a] > 0).OrderByDescending(a => weights[a])];
        return new(indices, Array.ConvertAll(indices, NodeAt));
    }

    /// <summary>The points that have any weight, the heaviest first, and their nodes.</summary>
    private sealed record Weighted(int[] Indices, Node[] Nodes);
}
