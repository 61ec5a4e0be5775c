using Elgm.Execution;
using Elgm.Models;

namespace Elgm.Inference;

/// <summary>A model with everything that its fit computed.</summary>
internal sealed record FittedModel(
    Specification Model,
    Problem Problem,
    Approximation Approximation,
    FitOptions Options
)
{
    /// <summary>Fits a model, from where an earlier fit ended if there is one.</summary>
    public static FittedModel Of(
        Specification model,
        FitOptions options,
        FittedModel? earlier,
        CancellationToken cancellation
    )
    {
        options.Validate();
        var tracker = new Tracker(options.Progress, options.Logger);
        tracker.Begin(FitPhase.Prepare);
        Problem problem = model.Compile(options);
        Quadrature quadrature = Quadrature.For(problem, options);
        Earlier? warm = earlier?.LegacyTo(problem);

        Forecast(tracker, problem.Space.Dimension, quadrature);
        using var engine = new Engine(problem, options, cancellation, tracker, warm?.Start.Ordering);
        Approximation approximation = Fit.Run(engine, quadrature, options, warm);
        return new(
            model,
            problem,
            approximation,
            options with
            {
                Strategy = approximation.Record.Strategy,
                Progress = null,
                Logger = null,
                NodeRanks = Ranks.One,
            }
        );
    }

    /// <summary>The Laplace approximations that each phase usually takes.</summary>
    private static void Forecast(Tracker tracker, int dimension, Quadrature quadrature)
    {
        tracker.Expect(FitPhase.Search, 6 + 4 * dimension);
        tracker.Expect(FitPhase.Trace, 8 + 8 * dimension);
        tracker.Expect(FitPhase.Quadrature, quadrature.Size);
        tracker.Expect(FitPhase.Sampling, 1);
    }

    private Earlier? LegacyTo(Problem other) =>
        WarmStart.From(Problem, Approximation.Peak, Approximation.Ordering, other) is { } start
            ? new(start, Approximation.Surface)
            : null;
}
