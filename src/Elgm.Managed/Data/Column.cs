using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Elgm.Data;
using Elgm.Execution;

namespace Elgm;

/// <summary>A named column of numbers or of text, some of which may be missing.</summary>
public sealed class Column
{
    // A cell from a file can be a number, a word, both (as 01 is), or neither. Either array is empty if no cell needs it.
    internal Column(
        string name,
        ReadOnlyMemory<double> values,
        ReadOnlyMemory<int> codes,
        IReadOnlyList<string> words,
        bool keepsOrder = false
    )
    {
        ArgumentNullException.ThrowIfNull(name);
        (Name, Values, Codes, Words, KeepsOrder) = (name, values, codes, words, keepsOrder);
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

    /// <summary>Numbers, with NaN for a missing one. The memory is not copied, and must not change while it is in use.</summary>
    public static Column Numeric(string name, ReadOnlyMemory<double> values) => new(name, values, default, []);

    /// <summary>Text, with null for a missing value. As a factor its levels are in alphabetical order.</summary>
    public static Column Text(string name, IEnumerable<string?> values)
    {
        var words = new WordList();
        return new(
            name,
            default,
            values.Select(value => value is null ? -1 : words.CodeOf(value)).ToArray(),
            words.Words
        );
    }

    /// <summary>A factor whose levels are in the given order. The codes are not copied, and must not change while in use.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="codes">Each row's place among the levels, from 0, or −1 if it is missing.</param>
    /// <param name="levels">Distinct names; the first that occurs is the reference.</param>
    /// <exception cref="InputException">A code has no level, or a level is repeated.</exception>
    public static Column Factor(string name, ReadOnlyMemory<int> codes, IEnumerable<string> levels)
    {
        string[] names = [.. levels];
        if (names.CountBy(level => level).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
            throw new InputException($"'{name}' has the level '{repeated}' twice");
        int row = codes.Span.IndexOfAnyExceptInRange(-1, names.Length - 1);
        return row < 0
            ? new(name, default, codes, names, keepsOrder: true)
            : throw new InputException(
                $"'{name}' has the code {codes.Span[row]} in row {row + 1}, but its levels are numbered 0 to {names.Length - 1}"
            );
    }

    /// <summary>The column's numbers, with NaN for a missing one.</summary>
    /// <exception cref="InputException">A cell holds a word.</exception>
    public ReadOnlyMemory<double> AsNumbers()
    {
        for (int row = 0; row < Codes.Length; row++)
        {
            if (Codes.Span[row] >= 0 && (Values.IsEmpty || double.IsNaN(Values.Span[row])))
                throw new InputException(
                    $"'{Name}' is '{Words[Codes.Span[row]]}' in row {row + 1}, which is not a number"
                );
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

    /// <summary>One rank's part of a column with no missing value, as a factor with the levels that the whole would have.</summary>
    internal LevelCodes ToFactor(Ranks shards)
    {
        if (shards.Count == 1)
            return ToFactor();
        (int[] codes, List<double> numbers) = Values.IsEmpty
            ? (Codes.ToArray(), [.. Words.Select(_ => double.NaN)])
            : CodeNumbers();
        string[] spellings = [.. numbers.Select((number, code) => code < Words.Count ? Words[code] : Label(number))],
            all = shards.Union(codes.Distinct().Select(code => spellings[code]));
        LevelCodes whole = TypedColumn.Of(Name, all).ToFactor();
        return whole.Codes.Span.IndexOf(-1) is var lost and >= 0
            ? throw new InputException(
                $"'{all[lost]}' in '{Name}' is a level in one shard and would be a missing value in another; write it as NA"
            )
            : whole with
            {
                Codes = Array.ConvertAll(LevelCodes.Recode(codes, spellings, all), place => whole.Codes.Span[place]),
                Shards = shards,
            };
    }

    /// <summary>Marks the rows whose cell is missing, and counts them.</summary>
    [MethodImpl(Hot)]
    internal int MarkMissing(Span<bool> missing)
    {
        ReadOnlySpan<double> values = Values.Span;
        ReadOnlySpan<int> codes = Codes.Span;
        if (values.IsEmpty ? !codes.Contains(-1) : Numbers.FirstNotFinite(values) < 0)
            return 0;
        int count = 0;
        for (int row = 0; row < missing.Length; row++)
        {
            if ((values.IsEmpty || double.IsNaN(values[row])) && (codes.IsEmpty || codes[row] < 0))
                (missing[row], count) = (true, count + 1);
        }

        return count;
    }

    internal Column Take(int[] rows) => new(Name, Take(Values, rows), Take(Codes, rows), Words, KeepsOrder);

    /// <summary>The column as a factor. Levels are in numeric order if all are numbers, and otherwise alphabetical.</summary>
    internal LevelCodes ToFactor()
    {
        if (Values.IsEmpty)
        {
            IEnumerable<int> all = Enumerable.Range(0, Words.Count);
            return LevelCodes.Of(
                Name,
                Codes,
                Words,
                KeepsOrder ? all : all.OrderBy(word => Words[word], LevelCodes.Alphabetical)
            ) with
            {
                IsOrdered = KeepsOrder,
            };
        }

        (int[] codes, List<double> numbers) = CodeNumbers();
        string[] labels = [.. numbers.Select((number, level) => level < Words.Count ? Words[level] : Label(number))];

        // 1.50 is called 1.5, as R calls it, unless another spelling of that number has to be told from it.
        var spellings = numbers.Where(double.IsFinite).CountBy(number => number).ToDictionary();
        for (int level = 0; level < Words.Count; level++)
        {
            if (spellings.GetValueOrDefault(numbers[level]) == 1 && !NumberText.IsCode(Words[level]))
                labels[level] = Label(numbers[level]);
        }

        IEnumerable<int> levels = Enumerable.Range(0, labels.Length);
        return numbers.Exists(double.IsNaN)
            ? LevelCodes.Of(Name, codes, labels, levels.OrderBy(level => labels[level], LevelCodes.Alphabetical))
            : LevelCodes.Of(
                Name,
                codes,
                labels,
                levels.OrderBy(level => numbers[level]).ThenBy(level => labels[level], LevelCodes.Alphabetical)
            ) with
            {
                IsOrdered = true,
            };
    }

    private static string Label(double number) => Wording.Exact(number + 0.0);

    private static T[] Take<T>(ReadOnlyMemory<T> cells, int[] rows) =>
        cells.IsEmpty ? [] : Array.ConvertAll(rows, row => cells.Span[row]);

    /// <summary>Gives the plain numbers codes after the words', and each code its number: NaN for a true word, ∞ for one that never occurs.</summary>
    [MethodImpl(Hot)]
    private (int[] Codes, List<double> Numbers) CodeNumbers()
    {
        ReadOnlySpan<double> values = Values.Span;
        ReadOnlySpan<int> words = Codes.Span;
        int[] codes = new int[values.Length];
        List<double> numbers = [.. Words.Select(_ => double.PositiveInfinity)];
        var known = new Dictionary<double, int>();
        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] = words.IsEmpty ? -1 : words[row];
            if (codes[row] >= 0)
            {
                numbers[codes[row]] = values[row];
            }
            else if (!double.IsNaN(values[row]))
            {
                ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(known, values[row], out bool exists);
                if (!exists)
                {
                    code = numbers.Count;
                    numbers.Add(values[row]);
                }

                codes[row] = code;
            }
        }

        return (codes, numbers);
    }
}
