using Elgm.Priors;

namespace Elgm.Inference;

/// <summary>Algorithm 1 of Stringer, Brown and Stafford from the mode of θ on: adaptive quadrature over Laplace approximations.</summary>
internal sealed class NestedQuadrature
{
    // A default grid may be shortened while it integrates each hyperparameter's density this well.
    private const double ShortGridError = 0.003, ShortestGridError = 0.01;

    private readonly HyperSpace _space;
    private readonly FitOptions _options;
    private readonly Engine _engine;

    /// <summary>If an earlier fit's surface <paramref name="wasQuartic"/>, three points on each axis are tried first.</summary>
    public NestedQuadrature(HyperSpace space, Peak peak, RuleChoice rule, FitOptions options, Engine engine, bool wasQuartic)
    {
        (_space, Peak, Rule, _options, _engine) = (space, peak, rule, options, engine);
        (Mixture mixture, Coordinates) = rule.Rule == QuadratureRule.Product ? OnProduct(wasQuartic) : OnOtherRule();
        (Nodes, LogEvidence) = mixture.Normalise();
        Evaluated = mixture.Count;
        if (Array.Exists(Nodes, node => node.Weight < 0))
            Nodes = Mixture.Matched(Visit(Sites(RuleChoice.Default(space.Dimension), Coordinates), withGradients: false).Normalise().Nodes, Nodes);
        engine.Tracker.Begin(FitPhase.Trace);
        Hyperparameters = engine.Map(space.Dimension, (j, laplace) => (space.IsDirect(j) ? Coordinates[j] : TraceCorrelation(laplace, j)).Marginal);
    }

    public Peak Peak { get; }

    public RuleChoice Rule { get; private set; }

    /// <summary>The mixture, whose weights are positive.</summary>
    public Node[] Nodes { get; }

    /// <summary>How many of the rule's own nodes had a weight that matters.</summary>
    public int Evaluated { get; }

    /// <summary>Whether a <see cref="PolynomialSurface"/> stood in for the surface.</summary>
    public bool IsQuartic { get; private set; }

    public double LogEvidence { get; }

    public HyperDensity[] Coordinates { get; }

    public CoordinateDensity[] Hyperparameters { get; }

    private (Mixture, HyperDensity[]) OnProduct(bool wasQuartic)
    {
        // A large problem visits a grid first, in the hope that a polynomial through it describes the whole surface.
        (int points, int pilot) = (Rule.Points, _options.Points ?? PolynomialSurface.FewestPoints);
        bool isLarge = _engine.Effort == Effort.Frugal && pilot >= PolynomialSurface.FewestPoints && _space.Dimension is > 0 and <= PolynomialSurface.MostDimensions;
        Mixture? plain = null;
        foreach (int tried in !isLarge ? [] : wasQuartic && _options.Points is null ? [3, pilot] : (int[])[pilot])
        {
            plain = Visit(Grid.AboutMode(Peak, Rule with { Points = tried }), withGradients: true);
            if (plain.Points is { } known && PolynomialSurface.Through(_space, Peak, known) is { } polynomial
                && Trace(_ => polynomial) is var quick && Array.TrueForAll(quick, density => density.IsPlain)
                && Grid.Errors(Peak, quick, tried).Max() < (tried == points ? Grid.Tolerable : tried == pilot ? ShortGridError : ShortestGridError))
            {
                (Rule, IsQuartic) = (Rule with { Points = tried }, true);
                return (plain, quick);
            }
        }

        HyperDensity[] densities = Trace(OnLaplace);
        IEnumerable<Site>? bent = _options is { Strategy: not Strategy.Gaussian, Rule: null } ? Grid.AlongRidge(_engine, _space, Peak, densities, points) : null;
        return (bent is null && pilot == points && plain is not null ? plain : Visit(bent ?? Grid.AboutMode(Peak, Rule), withGradients: false), densities);
    }

    private (Mixture, HyperDensity[]) OnOtherRule()
    {
        HyperDensity[] densities = Trace(OnLaplace);
        return (Visit(Sites(Rule, densities), withGradients: false), densities);
    }

    private IEnumerable<Site> Sites(RuleChoice rule, HyperDensity[] densities) =>
        _options.Strategy == Strategy.Gaussian ? Grid.AboutMode(Peak, rule) : Grid.Warped(Peak, densities, rule);

    private LaplaceSurface OnLaplace(Laplace laplace) => new(_space, laplace, _engine.Effort.Quadrature);

    private Mixture Visit(IEnumerable<Site> sites, bool withGradients)
    {
        Site[] all = [.. sites];
        _engine.Tracker.Expect(FitPhase.Quadrature, all.Length);
        _engine.Tracker.Begin(FitPhase.Quadrature);
        return new Mixture(_engine, _space, Peak, all, _options.Strategy, withGradients);
    }

    private HyperDensity[] Trace(Func<Laplace, Surface> surface)
    {
        _engine.Tracker.Begin(FitPhase.Trace);
        return _engine.Map(_space.Dimension, (j, laplace) => HyperDensity.Trace(surface(laplace), Peak, j));
    }

    /// <summary>The density of a correlation whose coordinate is a partial one, from coordinates in which it is not.</summary>
    private HyperDensity TraceCorrelation(Laplace laplace, int coordinate)
    {
        (HyperSpace turned, Effort effort) = (_space.Turned(coordinate), _engine.Effort);
        Peak own = OuterSearch.Find(new LaplaceSurface(turned, laplace, effort.Search), turned.ToTheta(_space.Values(Peak.Mode.Theta)), effort);
        return HyperDensity.Trace(new LaplaceSurface(turned, laplace, effort.Quadrature), own, coordinate);
    }
}
