using Elgm.Models;

namespace Elgm.Posteriors;

/// <summary>
/// The names of a posterior's values, numbered as in a draw: the fixed effects, each latent term's values, and then the
/// free hyperparameters. A million groups' names are only written out if one of them is asked for.
/// </summary>
internal sealed class NameIndex
{
    private readonly Dictionary<string, int> _parameters = [];
    private readonly Dictionary<string, (int First, EffectSet Set)> _effects = [];
    private readonly Lazy<string[]> _all;
    private readonly Lazy<Dictionary<string, int>> _byName;

    public NameIndex(Problem problem)
    {
        string[] hyperparameters = [.. Enumerable.Range(0, problem.Space.Dimension).Select(problem.Space.NameOf)];
        foreach (
            (int index, string name) in problem
                .Fixed.Names.Index()
                .Concat(hyperparameters.Select((name, j) => (problem.Size + j, name)))
        )
            _parameters[name] = index;
        int first = problem.Fixed.Names.Length;
        foreach (EffectSet set in problem.Effects)
        {
            _effects[set.Label] = (first, set);
            first += set.Levels.Count;
        }

        _all = new(() =>
            [
                .. problem.Fixed.Names,
                .. problem.Effects.SelectMany(set => set.Levels.Select(level => NameOf(set, level))),
                .. hyperparameters,
            ]
        );
        _byName = new(() =>
            _all.Value.Index().DistinctBy(entry => entry.Item).ToDictionary(entry => entry.Item, entry => entry.Index)
        );
    }

    public IReadOnlyList<string> All => _all.Value;

    public int this[string name] =>
        _parameters.TryGetValue(name, out int index) || _byName.Value.TryGetValue(name, out index)
            ? index
            : throw new KeyNotFoundException(
                $"the posterior has no '{name}'; {Wording.Suggest(name, All.Take(10_000).Concat(_parameters.Keys).Distinct())}"
            );

    public bool Has(string name) => _parameters.ContainsKey(name) || _byName.Value.ContainsKey(name);

    /// <summary>The number and name of each value of a latent term.</summary>
    public IEnumerable<(int Index, string Name)> EffectsOf(string label) =>
        _effects.TryGetValue(label, out (int First, EffectSet Set) found)
            ? found.Set.Levels.Select((level, k) => (found.First + k, NameOf(found.Set, level)))
            : throw new KeyNotFoundException(
                $"the posterior has no latent term '{label}'; {Wording.Suggest(label, _effects.Keys)}"
            );

    private static string NameOf(EffectSet set, string level) => $"{set.Label}[{level}]";
}
