using System.Text.RegularExpressions;
using Elgm.Data;

namespace Elgm.Readers;

/// <summary>Stata, SPSS or SAS: how one of its files is parsed, and how it counts dates.</summary>
/// <param name="Format">The kind of file.</param>
/// <param name="Parse">ReadStat's function for it, of a parser, a path and a context.</param>
/// <param name="DatesOf">What turns a number with some display format into a date; null if it is not one.</param>
internal sealed partial record StatisticsPackage(
    FileFormat Format,
    Func<nint, nint, nint, int> Parse,
    Func<string, Func<double, DateTime>?> DatesOf
)
{
    private static readonly DateTime StataAndSasOrigin = new(1960, 1, 1);
    private static readonly DateTime SpssOrigin = new(1582, 10, 14);

    private static readonly StatisticsPackage[] All =
    [
        new(FileFormat.Stata, ReadStat.ParseStata, StataDates),
        new(FileFormat.Spss, ReadStat.ParseSpss, SpssDates),
        new(FileFormat.SpssPortable, ReadStat.ParseSpssPortable, SpssDates),
        new(FileFormat.Sas, ReadStat.ParseSas, SasDates),
        new(FileFormat.SasTransport, ReadStat.ParseSasTransport, SasDates),
    ];

    /// <summary>Null if none of them writes this format.</summary>
    public static StatisticsPackage? Writing(FileFormat format) => Array.Find(All, package => package.Format == format);

    /// <summary>Weeks and years stay numbers.</summary>
    private static Func<double, DateTime>? StataDates(string format) =>
        format.TrimStart('%', '-') switch
        {
            ['t', 'd', ..] or ['d', ..] => days => StataAndSasOrigin.AddDays(Math.Floor(days)),
            ['t', 'c' or 'C', ..] => milliseconds => After(StataAndSasOrigin, milliseconds / 1000),
            ['t', 'm', ..] => months => StataAndSasOrigin.AddMonths((int)months),
            ['t', 'q', ..] => quarters => StataAndSasOrigin.AddMonths(3 * (int)quarters),
            ['t', 'h', ..] => halves => StataAndSasOrigin.AddMonths(6 * (int)halves),
            _ => null,
        };

    private static Func<double, DateTime>? SpssDates(string format) =>
        SpssDate().IsMatch(format) ? seconds => After(SpssOrigin, seconds) : null;

    private static Func<double, DateTime>? SasDates(string format)
    {
        if (SasMoment().IsMatch(format))
            return seconds => After(StataAndSasOrigin, seconds);
        return SasDay().IsMatch(format) ? days => StataAndSasOrigin.AddDays(Math.Floor(days)) : null;
    }

    /// <summary>To the millisecond, since a double holds so many seconds no more finely than a microsecond.</summary>
    private static DateTime After(DateTime origin, double seconds) =>
        origin.AddTicks((long)Math.Round(1000 * seconds) * TimeSpan.TicksPerMillisecond);

    [GeneratedRegex("^([AEJS]?DATE|MOYR|QYR|WKYR|YMDHMS)")]
    private static partial Regex SpssDate();

    [GeneratedRegex("^(DATETIME|DATEAMPM|MDYAMPM|NLDATM|DT|([BE]|IS)8601D[NTZ])")]
    private static partial Regex SasMoment();

    [GeneratedRegex(
        "^(DATE|DDMMYY|MMDDYY|YYMM|MMYY|MONYY|YYMON|YYQ|WEEKDAT|WORDDAT|NLDATE|EURDFD[DE]|JULIAN|([BE]|IS)8601DA)"
    )]
    private static partial Regex SasDay();
}
