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

        bool mustRefine = options.NamedStrategy == Strategy.Refined;
        Diagnostic[] found = mustRefine ? [] : BiasCheck.Run(surface.Engine, peak, options);
        bool shouldRefine = options.NamedStrategy is null && Array.Exists(found, BiasCheck.CallsForRefining);
        if (!mustRefine && !shouldRefine)
            return new(surface, peak, options.Strategy, found);

        (Refinement? refined, Diagnostic[] own) = new Refiner(surface, peak, goal, options.Seed).Run();
        IEnumerable<Diagnostic> biases = found.Where(diagnostic => diagnostic.Kind == DiagnosticKind.LaplaceBias);
        if (refined is null)
            return new(surface, peak, Strategy.Corrected, [.. biases, .. own]);

        // The bias that was removed stays in the record, as the reason.
        IEnumerable<Diagnostic> removed = biases.Select(bias => bias with { Warns = false });
        return new(refined.Surface, refined.Peak, Strategy.Refined, [.. removed, .. own], refined);
    }

    /// <summary>A goal for integrating this surface.</summary>
    public IntegrationGoal Adjust(IntegrationGoal goal) => goal with { IsSampled = Refinement is not null };

    /// <summary>A mixture of Gaussians, with whatever the refinement adds to them.</summary>
    public Mixture Correct(Mixture mixture) => Refinement?.Apply(mixture) ?? mixture;
}
