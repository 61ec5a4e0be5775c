using System.Runtime.CompilerServices;
using Elgm.Execution;

namespace Elgm.Data;

/// <summary>Each row's level, or −1 where it is missing. Every level occurs, in one shard at least.</summary>
internal sealed record LevelCodes(string Name, ReadOnlyMemory<int> Codes, IReadOnlyList<string> Levels)
{
    /// <summary>Whether the order of the levels means something: it is numeric, or the user's own.</summary>
    public bool IsOrdered { get; init; }

    /// <summary>The processes that each hold a share of the rows.</summary>
    public Ranks Shards { get; init; } = Ranks.One;

    /// <summary>A number for each of the same rows.</summary>
    public NumberColumn Beside(ReadOnlyMemory<double> values) => new(values, Shards);

    /// <summary>A factor with its levels put in the given order, and without those that do not occur.</summary>
    [MethodImpl(Hot)]
    public static LevelCodes Of(
        string name,
        ReadOnlyMemory<int> codes,
        IReadOnlyList<string> levels,
        IEnumerable<int> order
    )
    {
        bool[] occurs = Occurring(codes.Span, levels.Count);
        int[] kept = [.. order.Where(level => occurs[level])];
        if (kept.SequenceEqual(Enumerable.Range(0, levels.Count)))
            return new(name, codes, levels);

        int[] renamed = new int[levels.Count];
        for (int place = 0; place < kept.Length; place++)
            renamed[kept[place]] = place;
        int[] recoded = new int[codes.Length];
        Rename(codes.Span, renamed, recoded);
        return new(name, recoded, [.. kept.Select(level => levels[level])]);
    }

    /// <summary>Gives each code its new number, and leaves −1 as it is.</summary>
    [MethodImpl(Hot)]
    public static void Rename(ReadOnlySpan<int> codes, ReadOnlySpan<int> renamed, Span<int> destination)
    {
        for (int row = 0; row < codes.Length; row++)
            destination[row] = codes[row] < 0 ? -1 : renamed[codes[row]];
    }

    /// <summary>Each code's place among other levels, or −1 if it is not there.</summary>
    public static int[] Recode(ReadOnlySpan<int> codes, IReadOnlyList<string> from, IReadOnlyList<string> to)
    {
        int[] places = new int[codes.Length];
        Rename(codes, Labels.Match(from, to), places);
        return places;
    }

    /// <summary>The factor of the combinations of levels that occur.</summary>
    public static LevelCodes Cross(string name, LevelCodes[] factors)
    {
        if (factors.Length == 1)
            return factors[0];

        // A combination is one level of each factor. This process's are listed first, and then those of every shard.
        Ranks shards = factors[0].Shards;
        int[] codes = Crossing.Of(factors[0].Codes.Length, factors.Select(factor => factor.Codes), out int ownCount);
        IEnumerable<int> CombinationAt(int row) => factors.Select(factor => factor.Codes.Span[row]);
        int[] own = [.. Crossing.FirstRows(codes, ownCount).SelectMany(CombinationAt)];
        IEnumerable<int> others = shards.Count == 1 ? [] : shards.Gather(own).SelectMany(shard => shard);
        int[][] combinations = [.. own.Concat(others).Chunk(factors.Length)];

        // Crossing that list numbers a combination alike in every shard.
        ReadOnlyMemory<int> LevelsOf(int factor) => Array.ConvertAll(combinations, combination => combination[factor]);
        int[] joint = Crossing.Of(
            combinations.Length,
            Enumerable.Range(0, factors.Length).Select(LevelsOf),
            out int count
        );
        string Label(int[] combination) =>
            string.Join(':', factors.Zip(combination, (factor, level) => factor.Levels[level]));
        string[] labels = Array.ConvertAll(Crossing.FirstRows(joint, count), first => Label(combinations[first]));

        Rename(codes, joint, codes);
        return new LevelCodes(name, codes, labels) { Shards = shards };
    }

    /// <summary>
    /// Each row's place among the levels that something else defines, refusing a level that it lacks.
    /// </summary>
    public int[] PlacesAmong(IReadOnlyList<string> known, string owner)
    {
        int[] codes = Recode(Codes.Span, Levels, known);
        int row = Array.IndexOf(codes, -1);
        if (row < 0)
            return codes;
        string label = Levels[Codes.Span[row]];
        string[] unmatched = Labels.Unmatched(Levels, known);
        if (unmatched.Length > 1)
        {
            throw new InputException(
                $"'{Name}' has {Wording.Count(unmatched.Length, "value")} that {owner} lacks: "
                    + $"{Labels.Describe(unmatched, known)}; {owner} has {Wording.List(known)}"
            );
        }

        throw new InputException(
            $"'{Name}' has the value '{label}', which {owner} lacks; {Labels.Suggest(label, known)}"
        );
    }

    /// <summary>This factor with the levels of a fit, which need not all occur, refusing any other.</summary>
    public LevelCodes WithLevels(IReadOnlyList<string> fitted, Func<int, string> place)
    {
        int[] codes = Recode(Codes.Span, Levels, fitted);
        int row = Array.IndexOf(codes, -1);
        if (row < 0)
            return new(Name, codes, fitted);
        string label = Levels[Codes.Span[row]];
        throw new InputException(
            $"'{Name}' is '{label}' in {place(row)}, a level that the fit has no effect for; "
                + $"{Labels.Suggest(label, fitted)}"
        );
    }

    public void RequireLevels(string role)
    {
        if (Levels.Count >= 2)
            return;
        string held = Levels.Count == 0 ? "missing values" : $"the level '{Levels[0]}'";
        throw new InputException($"'{Name}' has only {held}, but {role} needs at least two levels");
    }

    [MethodImpl(Hot)]
    private static bool[] Occurring(ReadOnlySpan<int> codes, int levels)
    {
        bool[] occurs = new bool[levels];
        int unseen = levels;
        foreach (int code in codes)
        {
            if (code < 0 || occurs[code])
                continue;
            occurs[code] = true;
            if (--unseen == 0)
                break;
        }

        return occurs;
    }
}
