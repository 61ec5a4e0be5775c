namespace Elgm.Models;

/// <summary>The span in which some dates are counted.</summary>
/// <param name="Days">Its length, where a month is a twelfth of 365¼ days.</param>
/// <param name="Words">Such as "1 week" or "3 months".</param>
/// <param name="AreWholeDays">Whether the dates are days at any place in their months, with no time of day.</param>
internal sealed record DateStep(double Days, string Words, bool AreWholeDays)
{
    private const double Year = 365.25;

    // The longest first.
    private static readonly (string Name, double Days)[] Units =
    [
        ("year", Year),
        ("quarter", Year / 4),
        ("month", Year / 12),
        ("week", 7),
        ("day", 1),
        ("hour", 1.0 / 24),
        ("minute", 1.0 / (24 * 60)),
        ("second", 1.0 / (24 * 60 * 60)),
    ];

    public static DateStep OfMonths(int months)
    {
        string words = months % 12 == 0 ? Wording.Count(months / 12, "year") : Wording.Count(months, "month");
        return new DateStep(months * Year / 12, words, AreWholeDays: false);
    }

    public static DateStep OfSpan(TimeSpan span, bool areWholeDays)
    {
        foreach ((string name, double days) in Units.Where(unit => unit.Days <= 7))
        {
            long ticks = (long)Math.Round(days * TimeSpan.TicksPerDay);
            if (span.Ticks % ticks == 0)
                return new DateStep(span.TotalDays, Wording.Count(span.Ticks / ticks, name), areWholeDays);
        }

        return new DateStep(span.TotalDays, $"{Wording.Exact(span.TotalSeconds)} seconds", areWholeDays);
    }

    /// <summary>The number of steps in a span such as "1 year", "2 weeks" or "day".</summary>
    public double StepsIn(string span)
    {
        string text = span.Trim();
        int letters = text.Reverse().TakeWhile(char.IsLetter).Count();
        string number = text[..^letters].Trim();
        string unit = text[^letters..].ToLowerInvariant();
        double count = number == "" ? 1 : Data.Labels.NumberOf(number);
        double days = count * Array.Find(Units, known => unit == known.Name || unit == $"{known.Name}s").Days;
        if (days > 0 && double.IsFinite(days))
            return Math.Round(days / Days, 9);
        throw new InputException(
            $"'{span}' is not a span of time such as \"1 year\"; its unit is one of "
                + Wording.List(Units.Select(known => known.Name))
        );
    }

    /// <summary>Whether so many steps are about a day, a week or a year, as most cycles are.</summary>
    public bool IsUsualCycle(double steps) =>
        Array.Exists([1, 7, Year], (double cycle) => Math.Abs(steps * Days / cycle - 1) < 0.02);

    /// <summary>
    /// A time's place in a cycle that starts at zero. Days stay whole, though a year is not a whole number of them.
    /// </summary>
    public double PlaceInCycle(double time, double period)
    {
        // Rounding error must not part two times that are whole cycles apart, nor put one at the very end of a cycle.
        const double Slack = 1e-6;
        double place = time - period * Math.Floor((time + Slack) / period);
        return AreWholeDays ? Math.Floor((place + Slack) * Days) / Days : Math.Round(place, 5) + 0.0;
    }
}
