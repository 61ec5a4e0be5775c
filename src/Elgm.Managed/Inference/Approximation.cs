using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Everything that a fit computes.</summary>
/// <param name="Peak">The mode of θ and the curvature there.</param>
/// <param name="Nodes">The mixture.</param>
/// <param name="LogEvidence">log p(y).</param>
/// <param name="Coordinates">The density of each coordinate of θ.</param>
/// <param name="Hyperparameters">The density of each free hyperparameter: its coordinate's, unless that is a partial correlation.</param>
/// <param name="Anchors">Where a refined fit sampled the latent field; null for any other.</param>
/// <param name="Record">What was done.</param>
internal sealed record Approximation(
    Peak Peak,
    Node[] Nodes,
    double LogEvidence,
    CoordinateDensity[] Coordinates,
    CoordinateDensity[] Hyperparameters,
    Anchors? Anchors,
    FitRecord Record
)
{
    /// <summary>The ordering of the factor, for a refit; a saved fit has none.</summary>
    public int[]? Ordering { get; init; }

    /// <inheritdoc cref="NestedQuadrature.Samples"/>
    public Sample[] Samples { get; init; } = [];

    public static Approximation Of(
        Problem problem,
        FitOptions options,
        WarmStart? warm,
        Tracker tracker,
        CancellationToken cancellation
    )
    {
        var rule = RuleChoice.Of(options, problem.Space.Dimension);
        double nodes = rule.CountWithinLimits(problem);
        using var engine = new Engine(problem, options, cancellation, tracker, warm?.Ordering);
        bool hasPilot = NestedQuadrature.HasPilot(problem.Space.Dimension, rule, engine.Effort);
        Forecast(tracker, problem.Space.Dimension, nodes, hasPilot, options);
        tracker.Begin(FitPhase.Search);

        // A default grid is checked against the densities and mended, so it may be laid out by an earlier fit's curvature.
        (Peak peak, Peak? rival) = ModeHunt.Find(
            problem.Space,
            engine,
            warm,
            keepsCurvature: hasPilot && options is { Points: null, Rule: null, Strategy: Strategy.Corrected }
        );
        (Refinement? refinement, Diagnostic? roughness) =
            options.Strategy == Strategy.Refined ? Refinement.Run(problem, engine, peak, options.Seed) : default;
        options = roughness is { Warns: true } ? options with { Strategy = Strategy.Corrected } : options;
        var quadrature = new NestedQuadrature(
            refinement?.Space ?? problem.Space,
            refinement?.Peak ?? peak,
            rule,
            options,
            engine,
            warm?.Samples ?? []
        );

        tracker.Begin(FitPhase.Sampling);
        Node[] mixture = refinement?.Reshape(quadrature.Nodes) ?? quadrature.Nodes;
        Diagnostic[] diagnostics =
        [
            .. roughness is null
                ? BiasCheck.Run(problem, engine, peak, options)
                : [roughness, .. refinement?.Diagnostics ?? []],
            .. QuadratureChecks.Of(problem.Space, quadrature, rival is null ? null : (peak, rival)),
            .. PriorChecks.Of(problem, quadrature),
        ];
        tracker.Finish();
        return new(
            quadrature.Peak,
            mixture,
            quadrature.LogEvidence,
            [.. quadrature.Coordinates.Select(density => density.Marginal)],
            quadrature.Hyperparameters,
            refinement?.Anchors,
            new FitRecord(problem, options, engine, quadrature, diagnostics, tracker.Seconds)
        )
        {
            Ordering = engine.Plan.Shape.Order,
            Samples = quadrature.Samples,
        };
    }

    /// <summary>Factorises H at a value of θ again, since a node keeps only its moments.</summary>
    public void Revisit(double[] theta, HyperSpace space, Laplace laplace)
    {
        if (!laplace.TryFindMode(space.Values(theta), LaplaceSurface.Guess(space, Peak.Mode, theta), Tolerance.Tight))
            throw NotFoundAgain(theta, space, laplace);
    }

    /// <summary>The same, for sampling the latent field there.</summary>
    public Target Reopen(double[] theta, HyperSpace space, Laplace laplace) =>
        laplace.Open(space.Values(theta), LaplaceSurface.Guess(space, Peak.Mode, theta))
        ?? throw NotFoundAgain(theta, space, laplace);

    /// <summary>The Laplace approximations that each phase usually takes.</summary>
    private static void Forecast(Tracker tracker, int d, double nodes, bool hasPilot, FitOptions options)
    {
        tracker.Expect(FitPhase.Search, 4 + 7 * d);
        tracker.Expect(FitPhase.Trace, (hasPilot ? 1 : 8) * d * (3 * d - 2));
        tracker.Expect(
            FitPhase.Quadrature,
            hasPilot ? Math.Pow(options.Points ?? NestedQuadrature.PilotPoints, d) : nodes
        );
        tracker.Expect(FitPhase.Sampling, options.Strategy == Strategy.Refined ? 20 + 12 * d : 1);
    }

    private static FitException NotFoundAgain(double[] theta, HyperSpace space, Laplace laplace) =>
        new($"the latent mode at {space.Describe(theta)} was not found again: {laplace.Failure}");
}
