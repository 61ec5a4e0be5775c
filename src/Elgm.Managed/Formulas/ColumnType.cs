namespace Elgm.Formulas;

/// <summary>
/// Decides whether a column with no missing cell holds numbers or levels, and refuses where it may be either.
/// </summary>
internal static class ColumnType
{
    // A mixture is a factor, as 0, 1, 2, 3+ is, only if its words are common and its numbers are few.
    private const double LeastShareOfWords = 0.1;
    private const int MostNumericLevels = 12;

    // However common they are, so few words beside many numbers are marks such as "-" and "n.d.".
    private const int MostMarks = 3;

    private const string Currencies = "$€£¥";

    public static bool IsNumeric(Column column, Func<int, string> place)
    {
        if (column.KeepsOrder)
            return false;
        int first = FirstWord(column);
        if (first < 0)
            return true;

        bool areAmounts = 2 * column.Words.Count(LooksLikeAmount) > column.Words.Count;
        if (!areAmounts && !HasStrayWords(column))
            return false;
        string word = column.Words[column.Codes.Span[first]];
        string asMissing = LooksLikeAmount(word) ? "" : $", add --na '{word}' if it marks a missing value,";
        throw new InputException(
            $"{NotANumber(column, first, place)}; "
                + $"correct it{asMissing} or write factor({new NameSyntax(column.Name)}) if these are levels"
        );
    }

    /// <summary>The first row that holds a word and not a number, or −1.</summary>
    public static int FirstWord(Column column)
    {
        if (column.Values.IsEmpty)
            return 0;
        return column.Codes.IsEmpty ? -1 : column.Values.Span.IndexOf(double.NaN);
    }

    public static string NotANumber(Column column, int row, Func<int, string> place) =>
        $"'{column.Name}' is '{column.Words[column.Codes.Span[row]]}' in {place(row)}, which is not a number";

    /// <summary>Whether the column looks like numbers among which some words have strayed.</summary>
    private static bool HasStrayWords(Column column)
    {
        if (column.Values.IsEmpty)
            return false;
        int wordRows = column.Values.Span.Count(double.NaN);
        bool areWordsRare = wordRows < Math.Max(2, LeastShareOfWords * column.Rows);
        bool areWordsMost = 2 * wordRows > column.Rows;
        IEnumerable<double> numbers = column.Values.ToArray().Where(value => !double.IsNaN(value));
        bool areNumbersMany = numbers.Distinct().Skip(MostNumericLevels).Any();
        if (!areWordsMost && (areWordsRare || areNumbersMany))
            return true;

        // A mark of nothing but dashes or question marks is no level, even beside few numbers.
        string[] words = [.. column.Words.Where(word => double.IsNaN(Data.Labels.NumberOf(word)))];
        bool arePlaceholders = words.All(word => word.All("-–—?*".Contains));
        return arePlaceholders || (areNumbersMany && words.Length <= MostMarks);
    }

    /// <summary>
    /// 1,234.5, 1 234, 12%, $3, or 2.5 among decimal commas: a number in a spelling that is not read, which must not
    /// pass as a level.
    /// </summary>
    private static bool LooksLikeAmount(string word)
    {
        static bool IsPartOfAmount(char letter) =>
            char.IsAsciiDigit(letter) || char.IsWhiteSpace(letter) || $",.'’%{Currencies}".Contains(letter);

        if (!word.Any(char.IsAsciiDigit) || !word.TrimStart('-', '+', '\u2212').All(IsPartOfAmount))
            return false;
        string[] groups = word.Split(' ', '\u00A0', '\u202F', '.', '\'', '’');
        bool hasThousands = groups.Length > 1 && groups.Skip(1).All(group => group.Length == 3);
        return hasThousands || word.Any($",%{Currencies}".Contains) || word.Count('.'.Equals) == 1;
    }
}
