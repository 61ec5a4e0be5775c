namespace Elgm.Data;

/// <summary>Finds the column that a user means.</summary>
internal static class Header
{
    /// <summary>The one column with this name or, failing that, the one that differs only in case or spaces.</summary>
    public static int Find(IReadOnlyList<string> names, string wanted, string source)
    {
        int[] found = Matches(names, wanted);
        if (found.Length == 1)
            return found[0];
        if (found.Length == 0)
        {
            string suggestion = Wording.Suggest(wanted, names.Where(name => name != ""));
            throw new InputException($"{source} has no column '{wanted}'; {suggestion}");
        }

        string candidates = Wording.List(found.Select(place => $"'{names[place]}' (column {place + 1})"));
        throw new InputException($"'{wanted}' could be any of {found.Length} columns of {source}: {candidates}");
    }

    /// <summary>
    /// The places of the columns with this name or, failing that, of those that differ only in case or spaces.
    /// </summary>
    public static int[] Matches(IReadOnlyList<string> names, string wanted)
    {
        int[] exact = Places(names, name => name == wanted);
        string loose = Loosely(wanted);
        return exact.Length > 0 ? exact : Places(names, name => Loosely(name) == loose);
    }

    /// <summary>The places of the wanted columns in order, or of all that have a name.</summary>
    public static int[] Choose(IReadOnlyList<string> names, IEnumerable<string>? wanted, string source) =>
        wanted is null
            ? Places(names, name => name != "")
            : [.. wanted.Select(name => Find(names, name, source)).Distinct().Order()];

    public static bool Has(IReadOnlyList<string> names, string wanted) => Matches(names, wanted).Length > 0;

    private static int[] Places(IReadOnlyList<string> names, Func<string, bool> test) =>
        [.. Enumerable.Range(0, names.Count).Where(place => test(names[place]))];

    private static string Loosely(string name) =>
        string.Concat(CanonicalText.Of(name).Where(letter => !char.IsWhiteSpace(letter))).ToUpperInvariant();
}
