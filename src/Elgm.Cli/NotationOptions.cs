using System.CommandLine;
using Elgm.Data;

namespace Elgm.Cli;

/// <summary>The options that say how a data file writes missing values and dates.</summary>
internal sealed class NotationOptions
{
    private readonly Option<string[]> _marks = new("--na")
    {
        HelpName = "TEXT",
        Description = "Another mark for a missing value, such as - or -999. Repeatable.",
    };
    private readonly Option<string> _dates = Usage.Text(
        "--date-format",
        "FORMAT",
        "The spelling of dates that are not ISO, such as %d/%m/%Y or DD/MM/YYYY."
    );

    public Option[] All => [_marks, _dates];

    /// <summary>A response of a joint model that lacks an option takes it from the others.</summary>
    public Notation Of(ParseResult own, ParseResult[] parts)
    {
        T? Value<T>(Option<T> option) =>
            (Usage.IsGiven(own, option) ? own : Usage.Giving(parts, option)).GetValue(option);

        return new(Value(_marks) ?? [], Value(_dates));
    }
}
