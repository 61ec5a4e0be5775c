using Elgm.Data;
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
        var approximation = Approximation.Of(problem, options, earlier?.StartFor(problem), tracker, cancellation);
        return new(
            model,
            problem,
            approximation,
            options with
            {
                Progress = null,
                Logger = null,
                NodeRanks = Ranks.One,
            }
        );
    }

    /// <summary>What this fit knows that helps another with the same parameters; null for any other. Latent values are matched by name.</summary>
    private WarmStart? StartFor(Problem other)
    {
        static IEnumerable<string> Names(Problem problem) =>
            [
                .. problem.Fixed.Names,
                .. problem.Effects.Select(set => set.Label),
                .. problem.Space.Free.Select(
                    (_, j) => $"{problem.Space.NameOf(j)} in {problem.Space.TransformOf(j).Support}"
                ),
                $"{problem.Space.All.Count}",
            ];
        if (!Names(Problem).SequenceEqual(Names(other)))
            return null;

        (List<int> sources, int first) = (
            [.. Enumerable.Range(0, Problem.Fixed.Names.Length)],
            Problem.Fixed.Names.Length
        );
        foreach ((EffectSet was, EffectSet now) in Problem.Effects.Zip(other.Effects))
        {
            sources.AddRange(
                LevelCodes
                    .Recode([.. Enumerable.Range(0, now.Levels.Count)], now.Levels, was.Levels)
                    .Select(place => place < 0 ? -1 : first + place)
            );
            first += was.Levels.Count;
        }

        // A sum-to-zero constraint holds only on the very same values, and Newton's steps would keep any breach of it.
        (Peak peak, bool isSame) = (Approximation.Peak, sources.SequenceEqual(Enumerable.Range(0, Problem.Size)));
        bool mayMove =
            other.Field.Constraints.Length == 0
            || (
                isSame
                && Problem
                    .Field.Constraints.Zip(other.Field.Constraints)
                    .All(pair => pair.First.Weights.AsSpan().SequenceEqual(pair.Second.Weights))
            );
        double[] Move(double[] latent) => [.. sources.Select(source => source < 0 ? 0 : latent[source])];
        Conditional latent = peak.Mode.Latent;
        return new(
            peak.Mode.Theta,
            peak.Frame,
            mayMove
                ? peak.Mode with
                {
                    Latent = latent with { Mode = Move(latent.Mode), ModeSlopes = [.. latent.ModeSlopes.Select(Move)] },
                }
                : null,
            isSame && other.Likelihood.Pattern.Count < 1.05 * Problem.Likelihood.Pattern.Count
                ? Approximation.Ordering
                : null,
            Math.Abs(other.Observations - Problem.Observations) < 0.1 * Problem.Observations
                ? Approximation.Samples
                : []
        );
    }
}
