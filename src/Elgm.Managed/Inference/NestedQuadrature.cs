using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Algorithm 1 of Stringer, Brown and Stafford from the mode of θ on: adaptive quadrature over Laplace approximations.</summary>
internal sealed class NestedQuadrature
{
    /// <summary>The k of the grid that a large fit visits first, unless it was given one.</summary>
    public const int PilotPoints = 3;

    // A large fit's default k is cut, for each hyperparameter, to the first of these that integrates its density within the error, provided
    // that θ explains no more than the share of any latent value's variance. Past that, so few Gaussians would make a lumpy mixture.
    private static readonly (int Points, double Error, double Share)[] ShortGrids =
    [
        (PilotPoints, Grid.Tolerable, 0.1),
        (PilotPoints, 0.01, 0.3),
        (5, 0.003, 0.8),
    ];

    private readonly HyperSpace _space;
    private readonly FitOptions _options;
    private readonly Engine _engine;

    /// <summary>A refit passes the <see cref="Samples"/> of the <paramref name="earlier"/> fit.</summary>
    public NestedQuadrature(
        HyperSpace space,
        Peak peak,
        RuleChoice rule,
        FitOptions options,
        Engine engine,
        Sample[] earlier
    )
    {
        (_space, Peak, Rule, _options, _engine) = (space, peak, rule, options, engine);
        (Mixture mixture, Coordinates) = rule.Rule == QuadratureRule.Product ? OnProduct(earlier) : OnOtherRule();
        (Nodes, LogEvidence) = mixture.Normalise();
        Evaluated = mixture.Count;
        if (Array.Exists(Nodes, node => node.Weight < 0))
            Nodes = Mixture.Matched(
                Visit(Sites(RuleChoice.Default(space.Dimension), Coordinates), withGradients: false).Normalise().Nodes,
                Nodes
            );
        engine.Tracker.Begin(FitPhase.Trace);
        Hyperparameters = engine.Map(space.Dimension, (j, laplace) =>
            (space.IsDirect(j) ? Coordinates[j] : TraceCorrelation(laplace, j)).Marginal
        );
    }

    public Peak Peak { get; }

    public RuleChoice Rule { get; private set; }

    /// <summary>The mixture, whose weights are positive.</summary>
    public Node[] Nodes { get; }

    /// <summary>How many of the rule's own nodes had a weight that matters.</summary>
    public int Evaluated { get; }

    /// <summary>Values of log p(y | θ), if the fit had a pilot grid: its own, or those that it carried over.</summary>
    public Sample[] Samples { get; private set; } = [];

    public double LogEvidence { get; }

    public HyperDensity[] Coordinates { get; }

    public CoordinateDensity[] Hyperparameters { get; }

    /// <summary>Whether a fit visits a grid first, and traces the densities on a <see cref="KrigedSurface"/> through it.</summary>
    public static bool HasPilot(int dimensions, RuleChoice rule, Effort effort) =>
        effort == Effort.Frugal
        && rule is { Rule: QuadratureRule.Product, Points: >= PilotPoints }
        && dimensions is > 0 and <= KrigedSurface.MostDimensions;

    private (Mixture, HyperDensity[]) OnProduct(Sample[] earlier)
    {
        RuleChoice first = Rule with { Points = _options.Points ?? PilotPoints };
        Mixture? pilot = HasPilot(_space.Dimension, Rule, _engine.Effort)
            ? Visit(Grid.AboutMode(Peak, first), withGradients: true)
            : null;
        HyperDensity[] densities = pilot?.Points is { } points ? TraceKriged(points, earlier) : Trace();
        if (
            pilot?.Points is not null
            && _options.Points is null
            && Array.TrueForAll(densities, density => density.IsPlain)
        )
        {
            double share = Mixture.LargestShareBetween(pilot.Normalise().Nodes);
            int Need(int j) =>
                ShortGrids
                    .Where(grid => share < grid.Share && Grid.Errors(Peak, densities, grid.Points)[j] < grid.Error)
                    .Select(grid => grid.Points)
                    .Append(Rule.Points)
                    .Min();
            Rule = Rule.CutTo([.. Enumerable.Range(0, _space.Dimension).Select(Need)]);
        }

        IEnumerable<Site>? bent = _options is { Strategy: not Strategy.Gaussian, Rule: null }
            ? Grid.AlongRidge(_engine, _space, Peak, densities, Rule)
            : null;
        return (
            bent is null && pilot is not null && Rule == first
                ? pilot
                : Visit(bent ?? Grid.AboutMode(Peak, Rule), withGradients: false),
            densities
        );
    }

    private (Mixture, HyperDensity[]) OnOtherRule()
    {
        HyperDensity[] densities = Trace();
        return (Visit(Sites(Rule, densities), withGradients: false), densities);
    }

    private IEnumerable<Site> Sites(RuleChoice rule, HyperDensity[] densities) =>
        _options.Strategy == Strategy.Gaussian ? Grid.AboutMode(Peak, rule) : Grid.Warped(Peak, densities, rule);

    private Mixture Visit(IEnumerable<Site> sites, bool withGradients)
    {
        Site[] all = [.. sites];
        _engine.Tracker.Expect(FitPhase.Quadrature, all.Length);
        _engine.Tracker.Begin(FitPhase.Quadrature);
        return new Mixture(_engine, _space, Peak, all, _options.Strategy, withGradients);
    }

    private HyperDensity[] Trace() => Trace((j, exact) => HyperDensity.Trace(exact, Peak, j));

    private HyperDensity[] TraceKriged(SurfacePoint[] pilot, Sample[] earlier)
    {
        Sample[] grid = Array.ConvertAll(pilot, point => KrigedSurface.Evidence(_space, point));
        Sample[] known = [.. grid, .. earlier.Length > 0 ? KrigedSurface.Carry(_space, Peak, grid, earlier) : []];
        var surfaces = new KrigedSurface[_space.Dimension];
        Sample Prior(double[] theta) => new Sample(theta, 0, new double[theta.Length]).Plus(1, _space.LogPrior(theta));
        HyperDensity[] densities = Trace(
            (j, exact) =>
            {
                HyperDensity Over(Func<double[], Sample?> trend) =>
                    HyperDensity.Trace(surfaces[j] = new KrigedSurface(exact, trend, Peak, known, j), Peak, j);
                return Over(Prior);
            }
        );

        // Only exact samples are handed on, so that errors cannot build up over many refits.
        Samples = known.Length > grid.Length ? earlier : [.. grid, .. surfaces.SelectMany(surface => surface.Added)];
        return densities;
    }

    private HyperDensity[] Trace(Func<int, Surface, HyperDensity> trace)
    {
        _engine.Tracker.Begin(FitPhase.Trace);
        return _engine.Map(_space.Dimension, (j, laplace) =>
            trace(j, new LaplaceSurface(_space, laplace, _engine.Effort.Quadrature))
        );
    }

    /// <summary>The density of a correlation whose coordinate is a partial one, from coordinates in which it is not.</summary>
    private HyperDensity TraceCorrelation(Laplace laplace, int coordinate)
    {
        (HyperSpace turned, Effort effort) = (_space.Turned(coordinate), _engine.Effort);
        Peak own = OuterSearch.Find(
            new LaplaceSurface(turned, laplace, effort.Search),
            turned.ToTheta(_space.Values(Peak.Mode.Theta)),
            effort
        );
        return HyperDensity.Trace(new LaplaceSurface(turned, laplace, effort.Quadrature), own, coordinate);
    }
}
