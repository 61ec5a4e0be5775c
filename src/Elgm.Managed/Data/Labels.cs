using System.Globalization;
using System.Text;

namespace Elgm.Data;

/// <summary>
/// The one rule for whether two sources name the same level. A label is its text, so 1.10 is not 1.1 and 007 is not 7.
/// Only a whole number may drop its decimals, since many programs write 101 as 101.0, and texts that look the same
/// are one <see cref="CanonicalText"/>.
/// </summary>
internal static class Labels
{
    // Each label that is named costs a search of all the known ones, and a message has room for few.
    private const int MostNamed = 5;

    /// <summary>Alphabetical, ignoring case first and then with lower case first, the same in every culture.</summary>
    public static IComparer<string> Alphabetical { get; } = Comparer<string>.Create(CompareAlphabetically);

    /// <summary>The label of a number that has no text of its own. Adding zero turns −0 into 0.</summary>
    public static string Of(double number) => Wording.Exact(number + 0.0);

    /// <summary>Each given label's place among the known ones, or −1 if it is not there.</summary>
    public static int[] Match(IEnumerable<string> given, IReadOnlyList<string> known)
    {
        var places = new Dictionary<string, int>(known.Count);
        for (int place = 0; place < known.Count; place++)
            places.TryAdd(known[place], place);
        for (int place = 0; place < known.Count; place++)
            places.TryAdd(Plain(known[place]), place);

        int PlaceOf(string label) =>
            places.TryGetValue(label, out int place) ? place : places.GetValueOrDefault(Plain(label), -1);

        return [.. given.Select(PlaceOf)];
    }

    /// <summary>The given labels that are not among the known ones.</summary>
    public static string[] Unmatched(IReadOnlyList<string> given, IReadOnlyList<string> known)
    {
        int[] places = Match(given, known);
        return [.. given.Where((_, k) => places[k] < 0)];
    }

    /// <summary>
    /// The known label that an unmatched one was most likely meant to be: another spelling of its number, or else a
    /// word that is a slip away. Null if none is near.
    /// </summary>
    public static string? Nearest(string label, IEnumerable<string> known)
    {
        // 17 is a slip away from 18, and so is plot17 from plot18, but a different number is no evidence of a mistake.
        double number = NumberOf(label);
        if (!double.IsNaN(number))
            return known.FirstOrDefault(other => NumberOf(other) == number);
        string plain = string.Concat(CanonicalText.Of(label).Select(Narrow));
        return Wording.Nearest(plain, known.Where(other => !DifferOnlyInNumber(label, other)));
    }

    /// <summary>
    /// The first few unmatched labels for a message, as in "'1' (did you mean '001'?), '9' and 4 more".
    /// </summary>
    public static string Describe(IEnumerable<string> unmatched, IReadOnlyList<string> known)
    {
        string Name(string label) =>
            Nearest(label, known) is { } nearest ? $"'{label}' (did you mean '{nearest}'?)" : $"'{label}'";

        string[] all = [.. unmatched];
        string named = string.Join(", ", all.Take(MostNamed).Select(Name));
        return all.Length > MostNamed ? $"{named} and {all.Length - MostNamed} more" : named;
    }

    /// <summary>The end of a message about an unmatched label: the nearest known one, or else all of them.</summary>
    public static string Suggest(string label, IReadOnlyList<string> known) =>
        Nearest(label, known) is { } nearest ? $"did you mean '{nearest}'?" : $"choose from {Wording.List(known)}";

    /// <summary>
    /// Labels in the order of a factor's levels: numeric if all are numbers, and otherwise alphabetical.
    /// </summary>
    public static string[] Sort(IEnumerable<string> labels)
    {
        string[] sorted = [.. labels.Order(Alphabetical)];
        return sorted.Any(label => double.IsNaN(NumberOf(label))) ? sorted : [.. sorted.OrderBy(NumberOf)];
    }

    /// <summary>The number that a label spells, or NaN.</summary>
    public static double NumberOf(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : double.NaN;

    /// <summary>
    /// The sets of words that differ only in case, spacing, a closing point or the width of their letters.
    /// </summary>
    public static IEnumerable<string[]> Lookalikes(IReadOnlyList<string> labels)
    {
        var seen = new HashSet<string>(labels.Count, StringComparer.OrdinalIgnoreCase);
        if (labels.All(label => seen.Add(Skeleton(label))))
            return [];
        return labels
            .GroupBy(Skeleton, StringComparer.OrdinalIgnoreCase)
            .Select(alike => alike.ToArray())
            .Where(alike => alike.Length > 1);
    }

    private static string Skeleton(string label)
    {
        bool isPlain = Ascii.IsValid(label) && !label.AsSpan().ContainsAny(' ', '\t', '\n');
        string squeezed = isPlain
            ? label
            : string.Concat(label.Where(letter => !char.IsWhiteSpace(letter)).Select(Narrow));
        return squeezed.TrimEnd('.');
    }

    /// <summary>East Asian keyboards have a second, full-width copy of ASCII, in the same order.</summary>
    private static char Narrow(char letter) => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    private static string Plain(string label) => WithoutEmptyDecimals(CanonicalText.Of(label));

    /// <summary>101.000 as 101, and any other label as it is.</summary>
    private static string WithoutEmptyDecimals(string label)
    {
        if (label.AsSpan().TrimEnd('0') is not [.. var whole, '.'])
            return label;
        return NumberText.Read(whole, '.', out _) == Spelling.Plain && !whole.Contains('.') ? whole.ToString() : label;
    }

    /// <summary>Whether two labels are one stem with different numbers after it.</summary>
    private static bool DifferOnlyInNumber(string a, string b)
    {
        const string Digits = "0123456789";
        int stem = a.AsSpan().TrimEnd(Digits).Length;
        bool haveOneStem = a.AsSpan(0, stem).SequenceEqual(b.AsSpan().TrimEnd(Digits));
        bool haveNumbers = a.Length > stem && b.Length > stem;
        return haveOneStem
            && haveNumbers
            && !a.AsSpan(stem).TrimStart('0').SequenceEqual(b.AsSpan(stem).TrimStart('0'));
    }

    private static int CompareAlphabetically(string a, string b)
    {
        static string Lower(string label) => CanonicalText.Of(label).ToLowerInvariant();

        int ignoringCase = string.CompareOrdinal(Lower(a), Lower(b));
        return ignoringCase != 0 ? ignoringCase : string.CompareOrdinal(b, a);
    }
}
