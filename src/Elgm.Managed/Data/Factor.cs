using System.Runtime.CompilerServices;

namespace Elgm.Data;

/// <summary>Each row's level, or −1 where it is missing. Every level occurs.</summary>
internal sealed record Factor(string Name, ReadOnlyMemory<int> Codes, IReadOnlyList<string> Levels)
{
    /// <summary>Alphabetical, ignoring case first and then with lower case first, the same in every culture.</summary>
    public static IComparer<string> Alphabetical { get; } = Comparer<string>.Create((a, b) =>
        string.CompareOrdinal(a.ToLowerInvariant(), b.ToLowerInvariant()) is var order and not 0 ? order : string.CompareOrdinal(b, a));

    /// <summary>A factor with its levels put in the given order, and without those that do not occur.</summary>
    [MethodImpl(Hot)]
    public static Factor Of(string name, ReadOnlyMemory<int> codes, IReadOnlyList<string> levels, IEnumerable<int> order)
    {
        bool[] occurs = new bool[levels.Count];
        foreach (int code in codes.Span)
        {
            if (code >= 0)
                occurs[code] = true;
        }

        int[] kept = [.. order.Where(level => occurs[level])], renamed = new int[levels.Count];
        if (kept.SequenceEqual(Enumerable.Range(0, levels.Count)))
            return new(name, codes, levels);
        for (int k = 0; k < kept.Length; k++)
            renamed[kept[k]] = k;
        int[] recoded = codes.ToArray();
        foreach (ref int code in recoded.AsSpan())
            code = code < 0 ? code : renamed[code];
        return new(name, recoded, [.. kept.Select(level => levels[level])]);
    }

    public void RequireLevels(string role)
    {
        if (Levels.Count < 2)
            throw new InputException($"'{Name}' has only {(Levels.Count == 0 ? "missing values" : $"the level '{Levels[0]}'")}, but {role} needs at least two levels");
    }
}
