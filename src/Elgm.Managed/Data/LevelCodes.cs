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

    /// <summary>Alphabetical, ignoring case first and then with lower case first, the same in every culture.</summary>
    public static IComparer<string> Alphabetical { get; } =
        Comparer<string>.Create(
            (a, b) =>
                string.CompareOrdinal(a.ToLowerInvariant(), b.ToLowerInvariant()) is var order and not 0
                    ? order
                    : string.CompareOrdinal(b, a)
        );

    /// <summary>A factor with its levels put in the given order, and without those that do not occur.</summary>
    [MethodImpl(Hot)]
    public static LevelCodes Of(
        string name,
        ReadOnlyMemory<int> codes,
        IReadOnlyList<string> levels,
        IEnumerable<int> order
    )
    {
        bool[] occurs = new bool[levels.Count];
        int unseen = levels.Count;
        foreach (int code in codes.Span)
        {
            if (code < 0 || occurs[code])
                continue;
            occurs[code] = true;
            if (--unseen == 0)
                break;
        }

        int[] kept = [.. order.Where(level => occurs[level])],
            renamed = new int[levels.Count];
        if (kept.SequenceEqual(Enumerable.Range(0, levels.Count)))
            return new(name, codes, levels);
        for (int k = 0; k < kept.Length; k++)
            renamed[kept[k]] = k;
        int[] recoded = codes.ToArray();
        foreach (ref int code in recoded.AsSpan())
            code = code < 0 ? code : renamed[code];
        return new(name, recoded, [.. kept.Select(level => levels[level])]);
    }

    /// <summary>Each code's place among other levels, or −1 if it is not there.</summary>
    public static int[] Recode(ReadOnlySpan<int> codes, IReadOnlyList<string> from, IReadOnlyList<string> to)
    {
        var places = to.Index().DistinctBy(entry => entry.Item).ToDictionary(entry => entry.Item, entry => entry.Index);
        int[] renamed = [.. from.Select(level => places.GetValueOrDefault(level, -1))];
        return Array.ConvertAll(codes.ToArray(), code => code < 0 ? code : renamed[code]);
    }

    /// <summary>The factor of the combinations of levels that occur.</summary>
    public static LevelCodes Cross(string name, LevelCodes[] factors)
    {
        if (factors.Length == 1)
            return factors[0];
        int[] codes = Crossing.Of(factors[0].Codes.Length, factors.Select(factor => factor.Codes), out int count);
        (int[] own, Ranks shards) = (
            [.. Crossing.FirstRows(codes, count).SelectMany(row => factors.Select(factor => factor.Codes.Span[row]))],
            factors[0].Shards
        );

        // The combinations of every shard are numbered together, with this one's first.
        int[][] all =
        [
            .. (shards.Count == 1 ? own : own.Concat(shards.Gather(own).SelectMany(other => other))).Chunk(
                factors.Length
            ),
        ];
        int[] joint = Crossing.Of(
            all.Length,
            factors.Select((_, f) => (ReadOnlyMemory<int>)Array.ConvertAll(all, combination => combination[f])),
            out count
        );
        string Label(int[] combination) =>
            string.Join(':', factors.Select((factor, f) => factor.Levels[combination[f]]));
        return new LevelCodes(
            name,
            Array.ConvertAll(codes, code => joint[code]),
            Array.ConvertAll(Crossing.FirstRows(joint, count), first => Label(all[first]))
        )
        {
            Shards = shards,
        };
    }

    /// <summary>Each row's place among the levels that something else defines, refusing a level that it lacks.</summary>
    public int[] PlacesAmong(IReadOnlyList<string> known, string owner)
    {
        int[] codes = Recode(Codes.Span, Levels, known);
        return Array.IndexOf(codes, -1) is var row and >= 0
            ? throw new InputException(
                $"'{Name}' has the value '{Levels[Codes.Span[row]]}', which {owner} lacks; {Wording.Suggest(Levels[Codes.Span[row]], known)}"
            )
            : codes;
    }

    /// <summary>This factor with the levels of a fit, which need not all occur, refusing any other.</summary>
    public LevelCodes WithLevels(IReadOnlyList<string> fitted, Func<int, string> place)
    {
        int[] codes = Recode(Codes.Span, Levels, fitted);
        return Array.IndexOf(codes, -1) is var row and >= 0
            ? throw new InputException(
                $"'{Name}' is '{Levels[Codes.Span[row]]}' in {place(row)}, a level that the fit has no effect for; {Wording.Suggest(Levels[Codes.Span[row]], fitted)}"
            )
            : new(Name, codes, fitted);
    }

    public void RequireLevels(string role)
    {
        if (Levels.Count < 2)
            throw new InputException(
                $"'{Name}' has only {(Levels.Count == 0 ? "missing values" : $"the level '{Levels[0]}'")}, but {role} needs at least two levels"
            );
    }
}
