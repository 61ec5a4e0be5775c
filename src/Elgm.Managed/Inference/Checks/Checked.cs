namespace Elgm.Inference;

/// <summary>The surface that a fit integrates, once its error has been measured and perhaps removed.</summary>
/// <param name="Surface">The Laplace approximation, or its refinement.</param>
/// <param name="Peak">Its mode.</param>
/// <param name="Strategy">The strategy that this amounts to.</param>
/// <param name="Diagnostics">What the sampling found.</param>
/// <param name="Refinement">Null unless it is refined.</param>
internal sealed record Checked(
    Surface Surface,
    Peak Peak,
    Strategy Strategy,
    Diagnostic[] Diagnostics,
    Refinement? Refinement = null
)
{
    public static Checked Of(Surface surface, Peak peak, SearchGoal goal, FitOptions options)
    {
        surface.Engine.Tracker.Begin(FitPhase.Sampling);
        if (surface.Engine.Problem.Likelihood.IsQuadratic)
            return new(surface, peak, options.Strategy, []);
        if (options.Strategy != Strategy.Refined)
            return new(surface, peak, options.Strategy, BiasCheck.Run(surface.Engine, peak, options));

        Refiner.Outcome outcome = new Refiner(surface.Engine, peak, goal, options.Seed).Run();
        return outcome.Refinement is { } refined
            ? new(refined.Surface, refined.Peak, Strategy.Refined, outcome.Diagnostics, refined)
            : new(surface, peak, Strategy.Corrected, outcome.Diagnostics);
    }

    /// <summary>A mixture of Gaussians, with whatever the refinement adds to them.</summary>
    public Mixture Correct(Mixture mixture) => Refinement?.Apply(mixture) ?? mixture;
}
