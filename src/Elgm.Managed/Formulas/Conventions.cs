using Elgm.Data;

namespace Elgm.Formulas;

/// <summary>
/// What a formula settled from the data that it was fitted to. New rows follow it, and a saved fit holds all of it, so
/// that no later change of a rule changes that fit. Each entry is keyed by its text in the formula.
/// </summary>
/// <param name="rules">What settles anything that is not yet here.</param>
internal sealed class Conventions(Rules rules)
{
    public Rules Rules => rules;

    /// <summary>
    /// The meshes, graphs and matrices that the formula reads or makes, by their path or their settings.
    /// </summary>
    public Dictionary<string, object> Resources { get; } = [];

    public Dictionary<string, bool> IsFactor { get; } = [];

    /// <summary>The levels of each factor, in order.</summary>
    public Dictionary<string, IReadOnlyList<string>> Levels { get; } = [];

    /// <summary>How each column of dates is counted.</summary>
    public Dictionary<string, Calendar> Calendars { get; } = [];

    /// <summary>The constants of functions and terms, such as a spline's knots.</summary>
    public Dictionary<string, double[]> Constants { get; } = [];

    /// <summary>Constants that are worked out only the first time that they are asked for.</summary>
    public double[] Settle(string key, Func<double[]> choose)
    {
        if (!Constants.ContainsKey(key))
            Constants[key] = choose();
        return Constants[key];
    }

    /// <summary>A mesh, graph or matrix, which is read or made only the first time that it is asked for.</summary>
    public T Resource<T>(string source, Func<T> make)
        where T : notnull
    {
        string key = $"{typeof(T).Name} {source}";
        if (!Resources.ContainsKey(key))
            Resources[key] = make();
        return (T)Resources[key];
    }

    /// <summary>
    /// A factor of the fitted rows, with its levels in the order that they had when it was first seen.
    /// </summary>
    public LevelCodes Settle(LevelCodes factor)
    {
        Levels.TryAdd(factor.Name, factor.Levels);
        IReadOnlyList<string> settled = Levels[factor.Name];
        if (settled.SequenceEqual(factor.Levels))
            return factor;
        return factor with { Codes = factor.PlacesAmong(settled, "the fit"), Levels = settled };
    }
}
