using Elgm.Models;

namespace Elgm.Posteriors;

/// <summary>
/// The names of a posterior's values, numbered as in a draw: the fixed effects, each latent term's values, and then the
/// free hyperparameters. A million groups' names are only written out if one of them is asked for.
/// </summary>
internal sealed class NameIndex
{
    // A misspelt name is compared with no more than so many latent values' names.
    private const int MostSuggestions = 10_000;

    private readonly Dictionary<string, int> _parameters = [];
    private readonly Dictionary<string, (int First, EffectSet Set)> _effects = [];
    private readonly Lazy<string[]> _all;
    private readonly Lazy<Dictionary<string, int>> _byName;

    public NameIndex(Problem problem)
    {
        string[] hyperparameters = [.. Enumerable.Range(0, problem.Space.Dimension).Select(problem.Space.NameOf)];
        foreach ((int j, string name) in problem.Fixed.Names.Index())
            _parameters[name] = j;
        foreach ((int j, string name) in hyperparameters.Index())
            _parameters[name] = problem.NamedValues + j;

        int first = problem.Fixed.Names.Length;
        foreach (EffectSet set in problem.Effects)
        {
            _effects[set.Label] = (first, set);
            first += set.Levels.Count;
        }

        _all = new(() => [.. problem.Fixed.Names, .. problem.Effects.SelectMany(NamesOf), .. hyperparameters]);
        _byName = new(() => FirstPlaces(_all.Value));
    }

    public IReadOnlyList<string> All => _all.Value;

    public int this[string name]
    {
        get
        {
            if (_parameters.TryGetValue(name, out int index) || _byName.Value.TryGetValue(name, out index))
                return index;
            IEnumerable<string> known = All.Take(MostSuggestions).Union(_parameters.Keys);
            throw new KeyNotFoundException($"the posterior has no '{name}'; {Wording.Suggest(name, known)}");
        }
    }

    public bool Has(string name) => _parameters.ContainsKey(name) || _byName.Value.ContainsKey(name);

    /// <summary>The number and name of each value of a latent term.</summary>
    public IEnumerable<(int Index, string Name)> EffectsOf(string label)
    {
        if (_effects.TryGetValue(label, out (int First, EffectSet Set) found))
            return NamesOf(found.Set).Select((name, k) => (found.First + k, name));
        string advice = Wording.Suggest(label, _effects.Keys);
        throw new KeyNotFoundException($"the posterior has no latent term '{label}'; {advice}");
    }

    private static IEnumerable<string> NamesOf(EffectSet set) => set.Levels.Select(level => $"{set.Label}[{level}]");

    private static Dictionary<string, int> FirstPlaces(string[] names)
    {
        var places = new Dictionary<string, int>(names.Length);
        foreach ((int place, string name) in names.Index())
            places.TryAdd(name, place);
        return places;
    }
}
