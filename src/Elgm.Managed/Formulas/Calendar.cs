using System.Globalization;
using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>
/// Counts ISO dates and times in steps: months if all fall on the same day of theirs, and otherwise the longest span
/// that divides every gap.
/// </summary>
/// <param name="Origin">The first.</param>
/// <param name="Months">The months in a step; zero if it is a span.</param>
/// <param name="Span">The span otherwise.</param>
/// <param name="Format">How to write one.</param>
internal sealed record Calendar(DateTime Origin, int Months, TimeSpan Span, string Format)
{
    private static readonly string[] Formats =
    [
        "yyyy-MM-dd",
        "yyyy-MM",
        .. "T ".SelectMany(mark => new[] { $"yyyy-MM-dd'{mark}'HH:mmK", $"yyyy-MM-dd'{mark}'HH:mm:ss.FFFFFFFK" }),
    ];

    /// <summary>Whether each date is the last of its month.</summary>
    public bool AtMonthEnds { get; init; }

    public DateStep Step => Months > 0 ? DateStep.OfMonths(Months) : DateStep.OfSpan(Span, Format == Formats[0]);

    /// <summary>A factor's levels as moments.</summary>
    public static DateTime[] Parse(LevelCodes dates, Func<int, string> place)
    {
        InputException NotADate(int code) =>
            new(
                $"'{dates.Name}' is '{dates.Levels[code]}' in {place(dates.Codes.Span.IndexOf(code))}, which is not "
                    + "a number or a date such as 2024-03-01; "
                    + "other spellings can mix up the day and the month, so they need --date-format"
            );

        return [.. dates.Levels.Select((level, code) => TryParse(level) ?? throw NotADate(code))];
    }

    /// <summary>The moment that some text spells in ISO's way, or null. One with a zone is taken to UTC.</summary>
    public static DateTime? TryParse(string text)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTime.TryParseExact(text, Formats, CultureInfo.InvariantCulture, Utc, out DateTime moment)
            ? moment
            : null;
    }

    public static Calendar Of(DateTime[] moments)
    {
        DateTime origin = moments.Min();
        bool atEnds = Array.TrueForAll(moments, IsMonthEnd);
        bool IsOnSameDay(DateTime moment) =>
            moment.TimeOfDay == origin.TimeOfDay && (atEnds || moment.Day == origin.Day);
        bool isMonthly = Array.TrueForAll(moments, IsOnSameDay);

        long Elapsed(DateTime moment) => isMonthly ? MonthsBetween(origin, moment) : (moment - origin).Ticks;
        long step = Math.Max(1, moments.Select(Elapsed).Aggregate(MathNet.Numerics.Euclid.GreatestCommonDivisor));
        bool isWholeDays = Array.TrueForAll(moments, moment => moment.TimeOfDay == TimeSpan.Zero);
        string format = isWholeDays ? Formats[0] : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF";
        return new(origin, isMonthly ? (int)step : 0, new TimeSpan(step), format) { AtMonthEnds = atEnds };
    }

    /// <summary>Each row's steps from the origin, given the moment of each level.</summary>
    public Times Count(LevelCodes dates, DateTime[] moments)
    {
        double[] steps = Array.ConvertAll(moments, Steps);
        return new(dates.Name, dates.Beside(Array.ConvertAll(dates.Codes.ToArray(), code => steps[code])))
        {
            Label = step => MomentAt(step).ToString(Format, CultureInfo.InvariantCulture),
            Parse = label => TryParse(label) is { } moment ? Steps(moment) : double.NaN,
            Step = Step,
        };
    }

    private static bool IsMonthEnd(DateTime moment) => moment.Day == DateTime.DaysInMonth(moment.Year, moment.Month);

    private static int MonthsBetween(DateTime from, DateTime to) => 12 * (to.Year - from.Year) + to.Month - from.Month;

    private DateTime AfterMonths(int months) =>
        AtMonthEnds ? Origin.AddDays(1).AddMonths(months).AddDays(-1) : Origin.AddMonths(months);

    private double Steps(DateTime moment)
    {
        if (Months == 0)
            return (moment - Origin) / Span;
        int whole = MonthsBetween(Origin, moment);
        whole -= AfterMonths(whole) > moment ? 1 : 0;
        return (whole + (moment - AfterMonths(whole)) / (AfterMonths(whole + 1) - AfterMonths(whole))) / Months;
    }

    private DateTime MomentAt(double step)
    {
        int whole = (int)Math.Floor(step * Months);
        return Months == 0
            ? Origin + step * Span
            : AfterMonths(whole) + (step * Months - whole) * (AfterMonths(whole + 1) - AfterMonths(whole));
    }
}
