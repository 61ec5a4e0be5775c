using System.Runtime.CompilerServices;
using Elgm.Data;
using Elgm.Execution;

namespace Elgm;

/// <summary>A named column of numbers or of text, some of which may be missing.</summary>
public sealed class Column
{
    // A cell from a file can be a number, a word, both (as 01 is), or neither. An array is empty if no cell needs it.
    internal Column(
        string name,
        ReadOnlyMemory<double> values,
        ReadOnlyMemory<int> codes,
        IReadOnlyList<string> words,
        bool keepsOrder = false
    )
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        Values = values;
        Codes = codes;
        Words = words;
        KeepsOrder = keepsOrder;
        IsSpelled = values.IsEmpty;
    }

    /// <summary>The name that formulas use.</summary>
    public string Name { get; }

    /// <summary>The number of rows.</summary>
    public int Rows => Math.Max(Values.Length, Codes.Length);

    /// <summary>Each cell's number, or NaN.</summary>
    internal ReadOnlyMemory<double> Values { get; }

    /// <summary>Each cell's place among the words, or −1.</summary>
    internal ReadOnlyMemory<int> Codes { get; }

    internal IReadOnlyList<string> Words { get; }

    /// <summary>Whether the words are levels in the caller's order.</summary>
    internal bool KeepsOrder { get; }

    /// <summary>
    /// How many decimals each number was written with if the last was a zero, as in 1.10; otherwise 0.
    /// </summary>
    internal ReadOnlyMemory<byte> Decimals { get; init; }

    /// <summary>Whether the cells have their text. Numbers from an array or a typed file have none.</summary>
    internal bool IsSpelled { get; init; }

    /// <summary>For new rows, the column of this name that the model was fitted to.</summary>
    internal Column? Fitted { get; private init; }

    /// <summary>
    /// Numbers, with NaN for a missing one. The memory is not copied, and must not change while it is in use.
    /// </summary>
    public static Column Numeric(string name, ReadOnlyMemory<double> values) => new(name, values, default, []);

    /// <summary>Text, with null for a missing value. As a factor its levels are in alphabetical order.</summary>
    public static Column Text(string name, IEnumerable<string?> values)
    {
        var words = new WordList();
        int[] codes = [.. values.Select(value => value is null ? -1 : words.CodeOf(value))];
        return new(name, default, codes, words.Words);
    }

    /// <summary>
    /// A factor whose levels are in the given order. The codes are not copied, and must not change while in use.
    /// </summary>
    /// <param name="name">The column's name.</param>
    /// <param name="codes">Each row's place among the levels, from 0, or −1 if it is missing.</param>
    /// <param name="levels">Distinct names; the first that occurs is the reference.</param>
    /// <exception cref="InputException">A code has no level, or a level is repeated.</exception>
    public static Column Factor(string name, ReadOnlyMemory<int> codes, IEnumerable<string> levels)
    {
        string[] names = [.. levels];
        string? repeated = names.CountBy(level => level).FirstOrDefault(entry => entry.Value > 1).Key;
        if (repeated is not null)
            throw new InputException($"'{name}' has the level '{repeated}' twice");
        int row = codes.Span.IndexOfAnyExceptInRange(-1, names.Length - 1);
        if (row >= 0)
        {
            throw new InputException(
                $"'{name}' has the code {codes.Span[row]} in row {row + 1}, "
                    + $"but its levels are numbered 0 to {names.Length - 1}"
            );
        }

        return new(name, default, codes, names, keepsOrder: true);
    }

    /// <summary>The column's numbers, with NaN for a missing one.</summary>
    /// <exception cref="InputException">A cell holds a word.</exception>
    public ReadOnlyMemory<double> AsNumbers()
    {
        for (int row = 0; row < Codes.Length; row++)
        {
            int word = Codes.Span[row];
            if (word >= 0 && (Values.IsEmpty || double.IsNaN(Values.Span[row])))
                throw new InputException($"'{Name}' is '{Words[word]}' in row {row + 1}, which is not a number");
        }

        return Values.IsEmpty ? Enumerable.Repeat(double.NaN, Rows).ToArray() : Values;
    }

    /// <summary>Each row's level, were the column a factor, with null for a missing one.</summary>
    public IReadOnlyList<string?> AsText()
    {
        LevelCodes factor = ToFactor();
        return Array.ConvertAll(factor.Codes.ToArray(), code => code < 0 ? null : factor.Levels[code]);
    }

    /// <summary>A caller's column as a factor, which must have no missing value.</summary>
    internal static LevelCodes Complete(Column column)
    {
        ArgumentNullException.ThrowIfNull(column);
        LevelCodes factor = column.ToFactor();
        int missing = factor.Codes.Span.IndexOf(-1);
        return missing < 0 ? factor : throw new InputException($"'{column.Name}' is missing in row {missing + 1}");
    }

    /// <summary>
    /// The column as a factor. Levels are in numeric order if all are numbers, and otherwise alphabetical.
    /// </summary>
    internal LevelCodes ToFactor() => Fitted is null ? ColumnLevels.Of(this) : ColumnLevels.Like(this, Fitted);

    /// <summary>
    /// One rank's part of a column with no missing value, as a factor with the levels that the whole would have.
    /// </summary>
    internal LevelCodes ToFactor(Ranks shards) => shards.Count == 1 ? ToFactor() : ColumnLevels.Of(this, shards);

    /// <summary>Marks the rows whose cell is missing, and counts them.</summary>
    [MethodImpl(Hot)]
    internal int MarkMissing(Span<bool> missing)
    {
        ReadOnlySpan<double> values = Values.Span;
        ReadOnlySpan<int> codes = Codes.Span;
        bool isComplete = values.IsEmpty ? !codes.Contains(-1) : Numbers.FirstNotFinite(values) < 0;
        if (isComplete)
            return 0;

        int count = 0;
        for (int row = 0; row < missing.Length; row++)
        {
            bool hasNumber = !values.IsEmpty && !double.IsNaN(values[row]);
            bool hasWord = !codes.IsEmpty && codes[row] >= 0;
            if (hasNumber || hasWord)
                continue;
            missing[row] = true;
            count++;
        }

        return count;
    }

    internal Column Take(int[] rows) =>
        new(Name, Take(Values, rows), Take(Codes, rows), Words, KeepsOrder)
        {
            Decimals = Take(Decimals, rows),
            IsSpelled = IsSpelled,
            Fitted = Fitted,
        };

    /// <summary>This column as new rows for a model that was fitted to another.</summary>
    internal Column Like(Column fitted) =>
        new(Name, Values, Codes, Words, KeepsOrder)
        {
            Decimals = Decimals,
            IsSpelled = IsSpelled,
            Fitted = fitted,
        };

    private static T[] Take<T>(ReadOnlyMemory<T> cells, int[] rows) =>
        cells.IsEmpty ? [] : Array.ConvertAll(rows, row => cells.Span[row]);
}
