using Elgm.Execution;

namespace Elgm.Models;

/// <summary>One column of a response, with what a message needs to point into it.</summary>
/// <param name="Name">The column or expression.</param>
/// <param name="Values">Finite numbers.</param>
/// <param name="Place">Words for a row, such as "row 3 (line 4) of data.csv".</param>
internal sealed record Response(string Name, ReadOnlyMemory<double> Values, Func<int, string> Place)
{
    public int Rows => Values.Length;

    /// <summary>For a categorical response, what the codes 0, 1, … stand for.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>The processes that each hold a share of the rows.</summary>
    public Ranks Shards { get; init; } = Ranks.One;

    public Response Logarithms() =>
        this with
        {
            Name = $"log({Name})",
            Values = Array.ConvertAll(Values.ToArray(), Math.Log),
        };

    /// <summary>1 for an event and 0 for none. As in R's survival package, a status of 1 and 2 stands for censored and dead.</summary>
    public ReadOnlyMemory<double> AsEvents()
    {
        if (Shards.Any(Values.Span.Contains(2)) && !Values.Span.ContainsAnyExcept(1, 2))
            return Array.ConvertAll(Values.ToArray(), status => status - 1);
        Require(status => status is 0 or 1, "an event is 1 and a censored time is 0");
        return Values;
    }

    /// <summary>Refuses a value that is not positive. There is never a warning.</summary>
    public string[] RequirePositive(string family)
    {
        Require(value => value > 0, $"a {family} response must be positive");
        return [];
    }

    /// <summary>Refuses the first value that breaks a rule.</summary>
    public void Require(Func<double, bool> holds, string rule)
    {
        int row = FirstFailing(holds);
        if (row >= 0)
            throw new InputException($"{Describe(row)}, but {rule}");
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
        const int Small = 1024;
        int[] small = new int[Small];
        var others = new Dictionary<double, int>();
        foreach (double value in Values.Span)
        {
            if (value is >= 0 and < Small && double.IsInteger(value))
                small[(int)value]++;
            else
                others[value] = others.GetValueOrDefault(value) + 1;
        }

        return
        [
            .. small
                .Select((count, value) => ((double)value, count))
                .Where(entry => entry.count > 0)
                .Concat(others.Select(entry => (entry.Key, entry.Value)))
                .Order(),
        ];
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
