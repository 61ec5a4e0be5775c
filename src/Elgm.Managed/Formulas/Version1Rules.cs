using System.Text.RegularExpressions;
using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>
/// The rules of the fits in format version 1, which did not store what was settled. They must never change, so they
/// repeat what they need of today's.
/// </summary>
internal sealed partial class Version1Rules : Rules
{
    private const int SplineSize = 20;

    public static Version1Rules Instance { get; } = new();

    public override int Version => 1;

    public override bool CountsWeights => false;

    public override bool FillsGaps => true;

    public override Family ForTies(Family family) => family.WithLiteralTies();

    /// <summary>The fit was made, so any column with a word in it was a factor.</summary>
    public override bool IsNumeric(Column column, ModelFrame frame) => ColumnType.FirstWord(column) < 0;

    public override LevelCodes Levels(Column column, ModelFrame frame) => Levels(column);

    /// <summary>
    /// In new rows, a number takes the label that the fit has for it, or else the one that it would have had.
    /// </summary>
    public override LevelCodes Levels(Column column) =>
        column.Fitted is { } fitted
            ? ColumnLevels.Respelled(
                ColumnLevels.AsWritten(column),
                OwnLevels(fitted).Levels.Union(OwnLevels(column).Levels)
            )
            : OwnLevels(column);

    /// <summary>Levels are in numeric order if all are numbers, and otherwise alphabetical.</summary>
    private static LevelCodes OwnLevels(Column column)
    {
        (int[] codes, List<double> numbers) = CodeCells(column);
        string[] labels = Labels(column.Words, numbers);
        bool isNumeric = !column.Values.IsEmpty && !numbers.Exists(double.IsNaN);
        IEnumerable<int> order = Enumerable.Range(0, labels.Length);
        if (!column.KeepsOrder)
        {
            order = order
                .OrderBy(level => isNumeric ? numbers[level] : 0)
                .ThenBy(level => labels[level].ToLowerInvariant(), StringComparer.Ordinal)
                .ThenByDescending(level => labels[level], StringComparer.Ordinal);
        }

        return LevelCodes.Of(column.Name, codes, labels, order) with
        {
            IsOrdered = isNumeric || column.KeepsOrder,
        };
    }

    public override double[] MeanAndSd(NumberColumn x) => [x.Mean(), x.StandardDeviation()];

    public override SplineKnots Knots(string spline, NumberColumn x, double? k)
    {
        (double low, double high) = x.Range();
        return SplineKnots.Of(spline, low, high, k ?? SplineSize);
    }

    /// <summary>
    /// Gives the plain numbers codes after the words', and each code its number: NaN for a true word, and ∞ for one
    /// that never occurs.
    /// </summary>
    private static (int[] Codes, List<double> Numbers) CodeCells(Column column)
    {
        int[] codes = new int[column.Rows];
        List<double> numbers = [.. column.Words.Select(_ => double.PositiveInfinity)];
        var known = new Dictionary<double, int>();
        for (int row = 0; row < codes.Length; row++)
        {
            double value = column.Values.IsEmpty ? double.NaN : column.Values.Span[row];
            codes[row] = column.Codes.IsEmpty ? -1 : column.Codes.Span[row];
            if (codes[row] >= 0)
            {
                numbers[codes[row]] = value;
            }
            else if (!double.IsNaN(value))
            {
                if (known.TryAdd(value, numbers.Count))
                    numbers.Add(value);
                codes[row] = known[value];
            }
        }

        return (codes, numbers);
    }

    /// <summary>
    /// 1.50 is called 1.5, unless it is a code or another spelling of that number has to be told from it.
    /// </summary>
    private static string[] Labels(IReadOnlyList<string> words, List<double> numbers)
    {
        var spellings = numbers.Where(double.IsFinite).CountBy(number => number).ToDictionary();
        string[] labels = new string[numbers.Count];
        for (int level = 0; level < labels.Length; level++)
        {
            bool isOnlySpelling = spellings.GetValueOrDefault(numbers[level]) == 1;
            bool keepsWord = level < words.Count && (!isOnlySpelling || Code().IsMatch(words[level]));
            labels[level] = keepsWord ? words[level] : Wording.Exact(numbers[level] + 0.0);
        }

        return labels;
    }

    /// <summary>A leading zero, or more digits than a double holds.</summary>
    [GeneratedRegex(@"^(-?0[0-9][0-9.]*|[-+]?[0-9]{16,})$")]
    private static partial Regex Code();
}
