using Elgm.Data;
using Elgm.Models;

namespace Elgm.Inference;

/// <summary>What an earlier fit of the same model tells a new one.</summary>
/// <param name="Mode">The mode of θ, with the latent mode on the new fit's values if that carries over.</param>
/// <param name="Spread">The curvature there.</param>
/// <param name="Ordering">The factor's ordering; null if the pattern has changed too much.</param>
internal sealed record WarmStart(SurfacePoint Mode, Ellipsoid Spread, int[]? Ordering)
{
    // An ordering still serves a pattern that has grown by this factor.
    private const double MostGrowth = 1.05;

    /// <summary>Null unless the two problems have the same parameters. Latent values are matched by name.</summary>
    public static WarmStart? From(Problem earlier, Peak peak, int[]? ordering, Problem now)
    {
        if (!Parameters(earlier).SequenceEqual(Parameters(now)))
            return null;

        int[] sources = Sources(earlier, now);
        bool hasSameValues = sources.SequenceEqual(Enumerable.Range(0, earlier.Size));
        double[] Move(double[] latent) => Array.ConvertAll(sources, source => source < 0 ? 0 : latent[source]);

        // A sum-to-zero constraint holds only on the very same values, and Newton's steps would keep any breach of it.
        LatentGuess old = peak.Mode.Start!;
        bool carriesOver = now.Field.Constraints.Length == 0 || (hasSameValues && HaveSameConstraints(earlier, now));
        LatentGuess? moved = carriesOver ? new(old.Theta, Move(old.Mode), [.. old.Slopes.Select(Move)]) : null;

        bool keepsOrdering =
            hasSameValues && now.Likelihood.Pattern.Count < MostGrowth * earlier.Likelihood.Pattern.Count;
        return new(new(peak.Mode.Theta, 0, []) { Start = moved }, peak.Spread, keepsOrdering ? ordering : null);
    }

    private static IEnumerable<string> Parameters(Problem problem)
    {
        HyperSpace space = problem.Space;
        return
        [
            .. problem.Fixed.Names,
            .. problem.Effects.Select(set => set.Label),
            .. space.Free.Select((_, j) => $"{space.NameOf(j)} in {space.TransformOf(j).Support}"),
            $"{space.All.Count}",
        ];
    }

    /// <summary>For each new latent value, the earlier one with its name, or −1.</summary>
    private static int[] Sources(Problem earlier, Problem now)
    {
        int first = earlier.Fixed.Names.Length;
        List<int> sources = [.. Enumerable.Range(0, first)];
        foreach ((EffectSet before, EffectSet after) in earlier.Effects.Zip(now.Effects))
        {
            foreach (
                int place in LevelCodes.Recode(
                    [.. Enumerable.Range(0, after.Levels.Count)],
                    after.Levels,
                    before.Levels
                )
            )
                sources.Add(place < 0 ? -1 : first + place);
            first += before.Levels.Count;
        }

        return [.. sources, .. Enumerable.Repeat(-1, now.Size - now.NamedValues)];
    }

    private static bool HaveSameConstraints(Problem earlier, Problem now) =>
        earlier
            .Field.Constraints.Zip(now.Field.Constraints)
            .All(pair => pair.First.Weights.AsSpan().SequenceEqual(pair.Second.Weights));
}
