namespace Elgm.Data;

/// <summary>What stands for a missing value.</summary>
internal static class MissingMarks
{
    // Among words, these could be real levels. The last are Stata's and SAS's.
    private static readonly HashSet<string> AmongNumbers = new(
        [
            "NA",
            "NaN",
            "N/A",
            "#N/A",
            "#NV",
            "#NULL!",
            "NULL",
            ".",
            .. "_abcdefghijklmnopqrstuvwxyz".Select(letter => $".{letter}"),
        ],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>Whether a cell is missing in any column, unless its source marks it as text.</summary>
    public static bool IsUsual(ReadOnlySpan<char> cell) => cell is "NA" or "<NA>" or "\\N";

    /// <summary>Whether a word is missing in a column that has numbers.</summary>
    public static bool IsUsualAmongNumbers(string word) => IsUsual(word) || AmongNumbers.Contains(word);

    /// <summary>
    /// A column without the user's marks. A mark that is a number stands for each spelling of that number.
    /// </summary>
    public static Column Remove(Column column, IReadOnlyList<string> marks)
    {
        double[] numbers = [.. marks.Select(NumberOf).Where(number => !double.IsNaN(number))];
        bool[] isMark = [.. column.Words.Select(word => marks.Contains(word) || numbers.Contains(NumberOf(word)))];
        if (!isMark.Contains(true) && !column.Values.Span.ContainsAny(numbers))
            return column;

        double[] values = column.Values.ToArray();
        int[] codes = column.Codes.ToArray();
        for (int row = 0; row < column.Rows; row++)
        {
            bool isMarkedWord = codes.Length > 0 && codes[row] >= 0 && isMark[codes[row]];
            bool isMarkedNumber = values.Length > 0 && numbers.Contains(values[row]);
            if (!isMarkedWord && !isMarkedNumber)
                continue;
            if (values.Length > 0)
                values[row] = double.NaN;
            if (codes.Length > 0)
                codes[row] = -1;
        }

        LevelCodes words = LevelCodes.Of(column.Name, codes, column.Words, Enumerable.Range(0, column.Words.Count));
        if (values.Length == 0 && !column.KeepsOrder && words.Levels.All(word => !double.IsNaN(NumberOf(word))))
        {
            // Only the marks kept a data frame from holding this column as numbers.
            IEnumerable<string?> cells = codes.Select(code => code < 0 ? null : column.Words[code]);
            return TypedColumn.Of(column.Name, cells);
        }

        bool needsCodes = values.Length == 0 || column.KeepsOrder || words.Levels.Count > 0;
        return new(column.Name, values, needsCodes ? words.Codes : default, words.Levels, column.KeepsOrder)
        {
            Decimals = column.Decimals,
            IsSpelled = column.IsSpelled,
        };
    }

    private static double NumberOf(string text)
    {
        NumberText.Read(text, '.', out double number);
        return number;
    }
}
