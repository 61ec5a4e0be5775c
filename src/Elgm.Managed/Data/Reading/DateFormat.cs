using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Elgm.Data;

/// <summary>A spelling of dates, such as %d/%m/%Y or DD/MM/YYYY, which turns a column of them into ISO's.</summary>
internal sealed partial class DateFormat
{
    // Read with the day and the month swapped, 39% of dates are still dates. A column of notes has far fewer.
    private const double LeastShareOfDates = 0.25;

    private static readonly Dictionary<string, string> Parts = new()
    {
        ["%Y"] = "yyyy",
        ["%y"] = "yy",
        ["%m"] = "M",
        ["%b"] = "MMM",
        ["%B"] = "MMMM",
        ["%d"] = "d",
        ["%e"] = "d",
        ["%a"] = "ddd",
        ["%A"] = "dddd",
        ["%H"] = "H",
        ["%I"] = "h",
        ["%M"] = "m",
        ["%S"] = "s",
        ["%p"] = "tt",
        ["%z"] = "K",
        ["yyyy"] = "yyyy",
        ["yy"] = "yy",
        ["mmmm"] = "MMMM",
        ["mmm"] = "MMM",
        ["mon"] = "MMM",
        ["mm"] = "M",
        ["m"] = "M",
        ["dd"] = "d",
        ["d"] = "d",
        ["hh"] = "H",
        ["h"] = "H",
        ["ss"] = "s",
    };

    // The year of a two-digit date is from 1969 to 2068, as in R and Python.
    private static readonly DateTimeFormatInfo English = new()
    {
        Calendar = new GregorianCalendar { TwoDigitYearMax = 2068 },
    };

    private readonly string _given;
    private readonly string[] _patterns;

    private DateFormat(string given, string[] patterns)
    {
        _given = given;
        _patterns = patterns;
    }

    public static DateFormat Parse(string format)
    {
        List<string> parts = [];
        foreach (Match token in Token().Matches(format))
            parts.Add(Translate(token.Value, isAfterHour: parts.Contains("H"), format));
        if (!parts.Exists(part => part[0] == 'y') || !parts.Exists(part => part[0] == 'M'))
        {
            throw new InputException(
                $"the date format '{format}' needs a year and a month, as in %d/%m/%Y or DD/MM/YYYY"
            );
        }

        // A number may lack its leading zero, unless it touches another.
        var pattern = new StringBuilder();
        bool IsNumber(int place) => parts.ElementAtOrDefault(place) is "yyyy" or "yy" or [_];
        for (int place = 0; place < parts.Count; place++)
        {
            bool isPadded = parts[place] is [not 'K'] && (IsNumber(place - 1) || IsNumber(place + 1));
            pattern.Append(isPadded ? parts[place] + parts[place] : parts[place]);
        }

        // A spreadsheet adds a time of day to some dates.
        bool hasTime = parts.Contains("H") || parts.Contains("h");
        return new(format, hasTime ? [$"{pattern}"] : [$"{pattern}", $"{pattern} H:mm", $"{pattern} H:mm:ss"]);
    }

    /// <summary>The column with its dates in ISO's spelling; the same column if it does not hold dates.</summary>
    public Column Rewrite(Column column, Func<int, string> place)
    {
        if (!MayHoldDates(column))
            return column;
        LevelCodes cells = ColumnLevels.Of(column);
        string?[] dates = [.. cells.Levels.Select(ToIso)];
        int failed = Array.IndexOf(dates, null);
        if (failed < 0)
            return Column.Text(column.Name, cells.Codes.ToArray().Select(code => code < 0 ? null : dates[code]));

        // Numbers such as 202401 are dates only if all are.
        if (column.Words.Count == 0 || dates.Count(date => date is not null) < LeastShareOfDates * dates.Length)
            return column;
        throw new InputException(
            $"'{column.Name}' is '{cells.Levels[failed]}' in {place(cells.Codes.Span.IndexOf(failed))}, "
                + $"which is not a date of the form {_given}"
        );
    }

    /// <summary>A part of the user's format as .NET writes it.</summary>
    private static string Translate(string token, bool isAfterHour, string format)
    {
        string key = token[0] == '%' ? token : token.ToLowerInvariant();
        if (key == "mm" && isAfterHour)
            return "m";
        if (Parts.TryGetValue(key, out string? part))
            return part;
        if (token is [var mark] && (!char.IsAsciiLetter(mark) || mark is 'T' or 'Z'))
            return $"\\{mark}";
        throw new InputException(
            $"the date format '{format}' has '{token}', which is not a part of a date; "
                + "write it as in %d/%m/%Y %H:%M or DD/MM/YYYY"
        );
    }

    [GeneratedRegex("%.|mon|y+|m+|d+|h+|s+|.", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Token();

    /// <summary>Looks at one number, which spares a column of measurements from being made a factor.</summary>
    private bool MayHoldDates(Column column)
    {
        if (column.Words.Count > 0)
            return true;
        int row = column.Values.Span.IndexOfAnyExcept(double.NaN);
        return row >= 0 && ToIso(column.Take([row]).AsText()[0]!) is not null;
    }

    private string? ToIso(string cell)
    {
        const DateTimeStyles ToUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTime.TryParseExact(cell, _patterns, English, ToUtc, out DateTime moment)
            ? TypedColumn.Spell(moment)
            : null;
    }
}
