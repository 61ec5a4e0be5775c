using Elgm.Priors;
using Elgm.Quadrature;

namespace Elgm.Inference;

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
        if (!laplace.TryFindMode(space.Values(node.Theta), LaplaceSurface.Guess(space, Peak.Mode, node.Theta), Tolerance.Tight))
            throw new FitException($"the latent mode at {space.Describe(node.Theta)} was not found again: {laplace.Failure}");
    }
}

/// <summary>Algorithm 1 of Stringer, Brown and Stafford: adaptive Gauss-Hermite quadrature over Laplace approximations.</summary>
internal sealed class NestedQuadrature
{
    private const int MostNodes = 1_000_000;

    // A default grid may be shortened while it integrates each hyperparameter's density this well.
    private const double ShortGridError = 0.003;

    private readonly HyperSpace _space;
    private readonly FitOptions _options;
    private readonly Engine _engine;
    private readonly PhaseSeconds _seconds;
    private readonly Peak _peak;

    private NestedQuadrature(HyperSpace space, FitOptions options, Engine engine, PhaseSeconds seconds)
    {
        (_space, _options, _engine, _seconds) = (space, options, engine, seconds);
        seconds.Prepare += seconds.Lap();
        _peak = OuterSearch.Find(new SharedSurface(space, engine, engine.Effort.Search), space.Start(), engine.Effort);
        seconds.Search += seconds.Lap();
    }

    private bool MayBend => _options is { Strategy: not Strategy.Gaussian, Rule: null };

    public static Approximation Run(Problem problem, FitOptions options, PhaseSeconds seconds, CancellationToken cancellation)
    {
        int points = options.Points ?? ProductRule.DefaultPoints(problem.Space.Dimension);
        RequireRoom(problem, points);
        using var engine = new Engine(problem, options, cancellation);
        var quadrature = new NestedQuadrature(problem.Space, options, engine, seconds);

        (Mixture mixture, HyperDensity[] coordinates, points) = quadrature.Integrate(points);
        (Node[] nodes, double logEvidence) = mixture.Normalise();
        HyperDensity[] hyperparameters = engine.Map(
            coordinates.Length, (j, laplace) => problem.Space.IsDirect(j) ? coordinates[j] : quadrature.TraceCorrelation(laplace, j));
        seconds.Trace += seconds.Lap();
        return new(
            quadrature._peak, nodes, logEvidence, [.. coordinates.Select(density => density.Marginal)], [.. hyperparameters.Select(density => density.Marginal)],
            new FitRecord(problem, options, engine, points, nodes.Length, quadrature._peak, seconds), [.. QuadratureWarnings.Of(problem.Space, quadrature._peak, nodes, coordinates, points)]);
    }

    private (Mixture, HyperDensity[], int Points) Integrate(int points)
    {
        // A large problem visits a grid first, in the hope that a polynomial through it describes the whole surface.
        int pilot = _options.Points ?? PolynomialSurface.FewestPoints;
        Mixture? plain = null;
        if (_engine.Effort == Effort.Frugal && pilot >= PolynomialSurface.FewestPoints && _space.Dimension is > 0 and <= PolynomialSurface.MostDimensions)
        {
            plain = Visit(Grid.AboutMode(_peak, pilot), withGradients: true);
            if (plain.Points is { } known && PolynomialSurface.Through(_space, _peak, known) is { } polynomial
                && Trace(_ => polynomial) is var quick && Array.TrueForAll(quick, density => density is { IsComplete: true, HasSecondMode: false, IsHeavyTailed: false })
                && Grid.Errors(_peak, quick, pilot).Max() < (pilot == points ? Grid.Tolerable : ShortGridError))
            {
                return (plain, quick, pilot);
            }
        }

        HyperDensity[] densities = Trace(laplace => new LaplaceSurface(_space, laplace, _engine.Effort.Quadrature));
        IEnumerable<Site>? bent = MayBend ? Grid.AlongRidge(_engine, _space, _peak, densities, points) : null;
        return (bent is null && pilot == points && plain is not null ? plain : Visit(bent ?? Grid.AboutMode(_peak, points), withGradients: false), densities, points);
    }

    private Mixture Visit(IEnumerable<Site> sites, bool withGradients)
    {
        var mixture = new Mixture(_engine, _space, _peak, [.. sites], _options.Strategy, withGradients);
        _seconds.Quadrature += _seconds.Lap();
        return mixture;
    }

    private HyperDensity[] Trace(Func<Laplace, Surface> surface)
    {
        HyperDensity[] densities = _engine.Map(_space.Dimension, (j, laplace) => HyperDensity.Trace(surface(laplace), _peak, j));
        _seconds.Trace += _seconds.Lap();
        return densities;
    }

    /// <summary>The density of a correlation whose coordinate is a partial one, from coordinates in which it is not.</summary>
    private HyperDensity TraceCorrelation(Laplace laplace, int coordinate)
    {
        (var turned, Effort effort) = (new HyperSpace(_space.All, leading: _space.Free[coordinate]), _engine.Effort);
        Peak own = OuterSearch.Find(new LaplaceSurface(turned, laplace, effort.Search), turned.ToTheta(_space.Values(_peak.Mode.Theta)), effort);
        return HyperDensity.Trace(new LaplaceSurface(turned, laplace, effort.Quadrature), own, coordinate);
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
}
