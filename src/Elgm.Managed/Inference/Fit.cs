using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Algorithm 1 of Stringer, Brown and Stafford, for a latent field w, hyperparameters θ and data y.</summary>
internal static class Fit
{
    public static Approximation Run(Engine engine, Quadrature quadrature, FitOptions options, Earlier? earlier)
    {
        // 1. At any θ, a Gaussian approximation of π(w | θ, y) gives the Laplace approximation of π(θ, y).
        var laplace = new Surface(engine, options.Strategy);

        // 2. Find its mode θ̂, and the curvature there.
        Modes modes = Modes.Find(laplace, quadrature.Goal, earlier?.Start);

        // 3. Measure the error of step 1 by sampling w. A refined fit goes on with that error removed.
        Checked sound = Checked.Of(laplace, modes.Best, quadrature.Goal, options);

        // 4. Integrate over θ, for π(θ | y) and p(y). A surrogate of log p(y | θ) stands in for most evaluations.
        quadrature.Preview(sound.Surface, sound.Peak);
        HyperPosterior posterior = Integrator.Run(
            sound.Surface,
            sound.Peak,
            sound.Adjust(quadrature.Integration),
            earlier?.Surface
        );

        // 5. Weight the Gaussians at some nodes θₖ:  π(w | y) ≈ Σₖ λₖ N(ŵ(θₖ), H(θₖ)⁻¹).
        Mixture mixture = sound.Correct(quadrature.Mix(sound.Surface, posterior));

        // 6. Joint draws are made on demand, by the Sampler: θ from its posterior, and then w given θ.
        DrawCells? cells = quadrature.IsExact ? null : DrawCells.Of(posterior, engine);

        Diagnostic[] diagnostics =
        [
            .. sound.Diagnostics,
            .. IntegrationChecks.Of(engine.Problem.Space, posterior, mixture, quadrature.Choice, modes),
            .. PriorChecks.Of(engine.Problem, posterior, mixture),
            .. new PriorShifts(engine, posterior, mixture).Find(),
        ];
        CoordinateDensity[] hyperparameters = posterior.Hyperparameters(engine);
        FitRecord record = Record(engine, sound.Strategy, quadrature.Choice, posterior.Peak, mixture, diagnostics);
        return new(posterior.Peak, mixture.Nodes, mixture.LogEvidence, posterior.Coordinates, hyperparameters, record)
        {
            Anchors = sound.Refinement?.Anchors,
            Cells = cells,
            Ordering = engine.Plan.Ordering,
            Surface = posterior.ForRefit,
        };
    }

    private static FitRecord Record(
        Engine engine,
        Strategy strategy,
        RuleChoice rule,
        Peak peak,
        Mixture mixture,
        Diagnostic[] diagnostics
    )
    {
        Problem problem = engine.Problem;
        engine.Tracker.Finish();
        PhaseSeconds seconds = engine.Tracker.Seconds;
        return new()
        {
            Strategy = strategy,
            Rule = rule.Rule,
            Points = rule.Points,
            Nodes = mixture.Count,
            Diagnostics = diagnostics,
            LatentValues = problem.NamedValues,
            DistinctRows = problem.DistinctRows,
            Mode = [.. peak.Mode.Theta.Select((theta, j) => problem.Space.TransformOf(j).Sign * theta)],
            ModeDeviations = peak.Deviations,
            OuterIterations = peak.Iterations,
            LaplaceEvaluations = engine.Evaluations,
            LikelihoodPasses = engine.Passes,
            Factorisations = engine.Factorisations,
            FactorisationShare = engine.FactorisingSeconds / (seconds.Prepare + engine.Busy.TotalSeconds),
            Factorisation = engine.Plan.Name,
            Seconds = seconds,
            Backend = new BackendInfo(engine.Plan.Backend),
            Threads = engine.Threads,
        };
    }
}
