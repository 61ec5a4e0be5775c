namespace Elgm.Formulas;

/// <summary>Decides whether a column with no missing cell holds numbers or levels, and refuses where it may be either.</summary>
internal static class ColumnType
{
    // A mixture is a factor, as 0, 1, 2, 3+ is, only if its words are common and its numbers are few.
    private const double LeastShareOfWords = 0.1;
    private const int MostNumericLevels = 12;

    public static bool IsNumeric(Column column, Func<int, string> place)
    {
        int first = FirstWord(column);
        if (first < 0)
            return true;
        if (column.KeepsOrder)
            return false;

        int words = column.Values.IsEmpty ? column.Rows : column.Values.Span.Count(double.NaN);
        bool stray =
            2 * words <= column.Rows
            && (
                words < Math.Max(2, LeastShareOfWords * column.Rows)
                || column.Values.ToArray().Distinct().Skip(MostNumericLevels + 1).Any()
            );
        return stray || column.Words.Count(LooksLikeAmount) * 2 > column.Words.Count
            ? throw new InputException(
                $"{NotANumber(column, first, place)}; correct it, or write factor({new NameSyntax(column.Name)}) if these are levels"
            )
            : false;
    }

    /// <summary>The first row that holds a word and not a number, or −1.</summary>
    public static int FirstWord(Column column) =>
        column.Values.IsEmpty ? 0
        : column.Codes.IsEmpty ? -1
        : column.Values.Span.IndexOf(double.NaN);

    public static string NotANumber(Column column, int row, Func<int, string> place) =>
        $"'{column.Name}' is '{column.Words[column.Codes.Span[row]]}' in {place(row)}, which is not a number";

    /// <summary>1,234.5, 1 234, 12%, $3, or 2.5 among decimal commas: a number in a spelling that is not read, which must not pass as a level.</summary>
    private static bool LooksLikeAmount(string word) =>
        word.Any(char.IsAsciiDigit)
        && word.TrimStart('-', '+', '\u2212')
            .All(letter => char.IsAsciiDigit(letter) || char.IsWhiteSpace(letter) || ",.'’%$€£¥".Contains(letter))
        && (
            word.Any(",%$€£¥\u2212".Contains)
            || word.Count('.'.Equals) == 1
            || (
                word.Split(' ', '\u00A0', '\u202F', '.', '\'', '’') is [_, _, ..] groups
                && groups.Skip(1).All(group => group.Length == 3)
            )
        );
}
