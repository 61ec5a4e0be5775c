using Elgm.Data;

namespace Elgm.Models;

/// <summary>One column of a response, with what a message needs to point into it.</summary>
/// <param name="Name">The column or expression.</param>
/// <param name="Column">Finite numbers.</param>
/// <param name="Place">Words for a row, such as "row 3 (line 4) of data.csv".</param>
internal sealed record Response(string Name, NumberColumn Column, Func<int, string> Place)
{
    /// <summary>A column whose rows are all here.</summary>
    public Response(string name, ReadOnlyMemory<double> values, Func<int, string> place)
        : this(name, new NumberColumn(values), place) { }

    public ReadOnlyMemory<double> Values => Column.Values;

    public int Rows => Values.Length;

    /// <summary>For a response that was a factor, what the codes 0, 1, … stand for.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>Other values for the same rows, under the same name.</summary>
    public Response With(ReadOnlyMemory<double> values) => this with { Column = Column.Beside(values) };

    public Response Select(Func<double, double> function) => this with { Column = Column.Select(function) };

    public Response Logarithms() => Select(Math.Log) with { Name = $"log({Name})" };

    /// <summary>
    /// 1 for an event and 0 for none. As in R's survival package, a status of 1 and 2 stands for censored and dead.
    /// </summary>
    public ReadOnlyMemory<double> AsEvents()
    {
        if (Column.Count(2) > 0 && !Values.Span.ContainsAnyExcept(1, 2))
            return Select(status => status - 1).Values;
        Require(status => status is 0 or 1, "an event is 1 and a censored time is 0");
        return Values;
    }

    /// <summary>Refuses the first value that breaks a rule.</summary>
    public void Require(Func<double, bool> holds, string rule)
    {
        int row = FirstFailing(holds);
        if (row >= 0)
            throw new InputException($"{Describe(row)}, but {rule}");
    }

    /// <summary>Refuses a value that is not positive. There is never a warning.</summary>
    public string[] RequirePositive(string family)
    {
        Require(value => value > 0, $"a {family} response must be positive");
        return [];
    }

    /// <summary>Refuses a negative count, and gives the warning that fractional ones call for.</summary>
    public string[] RequireCounts()
    {
        Require(value => value >= 0, "a count cannot be negative");
        int row = FirstFailing(double.IsInteger);
        return row < 0 ? [] : [$"{Describe(row)}, which is not a whole number; the likelihood takes y! to be Γ(y + 1)"];
    }

    /// <summary>Each distinct value, ascending, and how often it occurs.</summary>
    public (double Value, int Count)[] Tally()
    {
        // Most counts are small, and an array is quicker than a dictionary.
        int[] small = new int[1024];
        var counts = new Dictionary<double, int>();
        foreach (double value in Values.Span)
        {
            if (value >= 0 && value < small.Length && double.IsInteger(value))
                small[(int)value]++;
            else
                counts[value] = counts.GetValueOrDefault(value) + 1;
        }

        for (int value = 0; value < small.Length; value++)
        {
            if (small[value] > 0)
                counts[value] = small[value];
        }

        return [.. counts.Select(entry => (entry.Key, entry.Value)).Order()];
    }

    public string Describe(int row) => $"'{Name}' is {Wording.Exact(Values.Span[row])} in {Place(row)}";

    private int FirstFailing(Func<double, bool> holds)
    {
        ReadOnlySpan<double> values = Values.Span;
        for (int row = 0; row < values.Length; row++)
        {
            if (!holds(values[row]))
                return row;
        }

        return -1;
    }
}
