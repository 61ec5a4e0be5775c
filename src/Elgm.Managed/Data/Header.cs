namespace Elgm.Data;

/// <summary>Finds the column that a user means.</summary>
internal static class Header
{
    /// <summary>The one column with this name or, failing that, the one that differs only in case or spaces.</summary>
    public static int Find(IReadOnlyList<string> names, string wanted, string source)
    {
        int[] found = Matches(name => name == wanted) is [_, ..] exact
            ? exact
            : Matches(name => Loosely(name) == Loosely(wanted));
        return found switch
        {
            [int only] => only,
            [] => throw new InputException(
                $"{source} has no column '{wanted}'; {Wording.Suggest(wanted, names.Where(name => name != ""))}"
            ),
            _ => throw new InputException(
                $"'{wanted}' could be any of {found.Length} columns of {source}: {Wording.List(found.Select(k => $"'{names[k]}' (column {k + 1})"))}"
            ),
        };

        int[] Matches(Func<string, bool> test) => [.. Enumerable.Range(0, names.Count).Where(k => test(names[k]))];
    }

    /// <summary>The places of the wanted columns in order, or of all that have a name.</summary>
    public static int[] Choose(IReadOnlyList<string> names, IEnumerable<string>? wanted, string source) =>
        [
            .. (
                wanted?.Select(name => Find(names, name, source))
                ?? Enumerable.Range(0, names.Count).Where(place => names[place] != "")
            )
                .Distinct()
                .Order(),
        ];

    public static bool Has(IReadOnlyList<string> names, string wanted) =>
        names.Any(name => Loosely(name) == Loosely(wanted));

    private static string Loosely(string name) =>
        string.Concat(name.Where(letter => !char.IsWhiteSpace(letter))).ToUpperInvariant();
}
