using Elgm.Data;

namespace Elgm.Formulas;

/// <summary>
/// Notices times such as 201212 and 201301, whose digits spell a date and whose differences so mean little.
/// </summary>
internal static class CalendarCodes
{
    private const int FirstYear = 1800;
    private const int LastYear = 2200;

    // Fewer times could have such digits by chance.
    private const int FewestTimes = 5;

    private static readonly Code[] Codes =
    [
        new("yyyyq", PerYear: 10, PerCycle: 10, rest => rest is >= 1 and <= 4, "2012-10"),
        new("yyyymm", PerYear: 100, PerCycle: 100, rest => rest is >= 1 and <= 12, "2012-12"),
        new("yyyyww", PerYear: 100, PerCycle: 100, rest => rest is >= 1 and <= 53, "2012-12-24"),
        new("yyyymmdd", PerYear: 10_000, PerCycle: 100, IsMonthAndDay, "2012-12-31"),
    ];

    /// <summary>The warning that some times call for, if any.</summary>
    public static IEnumerable<string> Warnings(string name, NumberColumn times)
    {
        (double low, double high) = times.Range();
        foreach (Code code in Codes.Where(code => code.Spans(low, high)))
        {
            double[] all = times.Distinct();
            if (all.Length < FewestTimes || !Array.TrueForAll(all, code.Spells))
                continue;

            int later = Array.FindIndex(all, time => code.CycleOf(time) > code.CycleOf(low));
            string gap = Wording.Exact(all[later] - all[later - 1]);
            yield return $"'{name}' looks like calendar codes ({code.Name}) but is taken as numbers, so "
                + $"{Wording.Exact(all[later - 1])} and {Wording.Exact(all[later])} are {gap} steps apart; "
                + $"write them as dates such as {code.Example}";
            break;
        }
    }

    private static bool IsMonthAndDay(int rest) => rest / 100 is >= 1 and <= 12 && rest % 100 is >= 1 and <= 31;

    /// <param name="Name">The pattern of its digits.</param>
    /// <param name="PerYear">What a year adds to it.</param>
    /// <param name="PerCycle">The multiples at which it jumps.</param>
    /// <param name="IsWithinYear">Whether the digits after the year's are valid.</param>
    /// <param name="Example">A date as it should be written.</param>
    private sealed record Code(string Name, int PerYear, int PerCycle, Func<int, bool> IsWithinYear, string Example)
    {
        public double CycleOf(double time) => Math.Floor(time / PerCycle);

        /// <summary>Whether a range is of likely years, and has a jump in it.</summary>
        public bool Spans(double low, double high) =>
            low >= FirstYear * PerYear && high < LastYear * PerYear && CycleOf(high) > CycleOf(low);

        public bool Spells(double time) => double.IsInteger(time) && IsWithinYear((int)time % PerYear);
    }
}
