using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Elgm.Execution;

namespace Elgm.Data;

/// <summary>
/// Turns a column into a factor: it finds the distinct cells, gives each its label, and puts them in order.
/// </summary>
internal static class ColumnLevels
{
    /// <summary>
    /// The levels are in the column's own order if it has one, in numeric order if all are numbers, and otherwise
    /// alphabetical.
    /// </summary>
    public static LevelCodes Of(Column column) => WithOneSpelling(AsWritten(column));

    /// <summary>The same, with a level for each spelling of a text.</summary>
    public static LevelCodes AsWritten(Column column) =>
        column.KeepsOrder || column.Values.IsEmpty ? OfWords(column) : OfCells(column);

    /// <summary>One rank's part of a column with no missing value, with the levels that the whole would have.</summary>
    public static LevelCodes Of(Column column, Ranks shards)
    {
        LevelCodes own = Of(column);
        string[] labels = shards.Union(own.Levels);
        LevelCodes whole = Of(TypedColumn.Of(column.Name, labels, hasNulls: true));
        int lost = whole.Codes.Span.IndexOf(-1);
        if (lost >= 0)
        {
            throw new InputException(
                $"'{labels[lost]}' in '{column.Name}' is a level in one shard and would be a missing value in "
                    + "another; write it as NA"
            );
        }

        int[] places = LevelCodes.Recode(own.Codes.Span, own.Levels, labels);
        return whole with { Codes = Array.ConvertAll(places, place => whole.Codes.Span[place]), Shards = shards };
    }

    /// <summary>
    /// A column of new rows. Where either it or the fitted column holds numbers without their text, as an array of
    /// doubles does, a level takes the label that the fit has for its number.
    /// </summary>
    public static LevelCodes Like(Column column, Column fitted)
    {
        LevelCodes own = Of(column);
        bool bothHaveText = column.IsSpelled && fitted.IsSpelled;
        bool bothArePlain = HasOnlyPlainNumbers(column) && HasOnlyPlainNumbers(fitted);
        return bothHaveText || bothArePlain ? own : Respelled(own, Of(fitted).Levels);
    }

    /// <summary>A factor in which each number has the known label of that number, if there is just one.</summary>
    public static LevelCodes Respelled(LevelCodes own, IEnumerable<string> known)
    {
        ILookup<double, string> spellings = known.Where(IsExactNumber).ToLookup(Labels.NumberOf);
        string Respell(string label) =>
            IsExactNumber(label) && spellings[Labels.NumberOf(label)].ToArray() is [string only] ? only : label;

        // Levels that the new rows tell apart stay apart.
        string[] labels = [.. own.Levels.Select(Respell)];
        Dictionary<string, int> uses = labels.CountBy(label => label).ToDictionary();
        return own with { Levels = [.. labels.Select((label, level) => uses[label] == 1 ? label : own.Levels[level])] };
    }

    /// <summary>Joins the levels that have the same <see cref="CanonicalText"/>, and calls them by that.</summary>
    private static LevelCodes WithOneSpelling(LevelCodes factor)
    {
        if (factor.Levels.All(level => CanonicalText.Of(level) == level))
            return factor;

        IGrouping<string, string>[] joined = [.. factor.Levels.GroupBy(CanonicalText.Of)];
        string[] levels = Array.ConvertAll(joined, same => same.Count() == 1 ? same.First() : same.Key);
        return factor with { Codes = LevelCodes.Recode(factor.Codes.Span, factor.Levels, levels), Levels = levels };
    }

    private static LevelCodes OfCells(Column column)
    {
        (int[] codes, Level[] levels) = DistinctCells(column);
        string[] labels = [.. levels.Select(level => level.Label)];
        bool areNumbers = !levels.Any(level => double.IsNaN(level.Number));
        IEnumerable<int> order = Enumerable
            .Range(0, levels.Length)
            .OrderBy(level => areNumbers ? levels[level].Number : 0)
            .ThenBy(level => labels[level], Labels.Alphabetical);
        return LevelCodes.Of(column.Name, codes, labels, order) with { IsOrdered = areNumbers };
    }

    private static LevelCodes OfWords(Column column)
    {
        IEnumerable<int> order = Enumerable.Range(0, column.Words.Count);
        if (!column.KeepsOrder)
            order = order.OrderBy(word => column.Words[word], Labels.Alphabetical);
        return LevelCodes.Of(column.Name, column.Codes, column.Words, order) with { IsOrdered = column.KeepsOrder };
    }

    /// <summary>Numbers the distinct cells in the order that they are met.</summary>
    [MethodImpl(Hot)]
    private static (int[] Codes, Level[] Levels) DistinctCells(Column column)
    {
        ReadOnlySpan<double> values = column.Values.Span;
        ReadOnlySpan<int> words = column.Codes.Span;
        ReadOnlySpan<byte> decimals = column.Decimals.Span;
        var levels = new List<Level>();

        // Both hold a level's number plus one, so that zero stands for a cell that has not been met.
        int[] ofWord = new int[column.Words.Count];
        var ofNumber = new Dictionary<double, int>?[NumberText.MostDecimals + 1];

        int[] codes = new int[values.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            int word = words.IsEmpty ? -1 : words[row];
            if (word < 0 && double.IsNaN(values[row]))
            {
                codes[row] = -1;
                continue;
            }

            int places = decimals.IsEmpty ? 0 : decimals[row];
            ref int met = ref word >= 0
                ? ref ofWord[word]
                : ref CollectionsMarshal.GetValueRefOrAddDefault(ofNumber[places] ??= [], values[row], out _);
            if (met == 0)
            {
                levels.Add(new(word >= 0 ? column.Words[word] : Spell(values[row], places), values[row]));
                met = levels.Count;
            }

            codes[row] = met - 1;
        }

        return (codes, [.. levels]);
    }

    private static string Spell(double number, int decimals) =>
        decimals == 0 ? Labels.Of(number) : number.ToString($"F{decimals}", CultureInfo.InvariantCulture);

    private static bool HasOnlyPlainNumbers(Column column) => column.Words.Count == 0 && column.Decimals.IsEmpty;

    private static bool IsExactNumber(string label) =>
        double.IsFinite(Labels.NumberOf(label)) && !NumberText.IsLongInteger(label.AsSpan().TrimStart('-'));

    /// <summary>A distinct cell. Its number is NaN if it is only a word.</summary>
    private readonly record struct Level(string Label, double Number);
}
