using System.CommandLine;

namespace Elgm.Cli;

/// <summary><c>elgm summary DIR</c>.</summary>
internal sealed class SummaryCommand : SavedFitCommand
{
    private const string Help = """
        Print a saved fit.

        Example:
          elgm summary results
        """;

    private readonly Option<bool> _json = new("--json") { Description = "Print the summary as JSON." };

    public SummaryCommand(Terminal terminal)
        : base("summary", Help, terminal) => this.AddOptions(_json, Threads);

    protected override void Run(ParseResult parsed, Posterior posterior, Terminal terminal)
    {
        terminal.Warn(posterior.Warnings);
        if (parsed.GetValue(_json))
            terminal.Output.WriteLine(posterior.ToJson());
        else
            TextReport.Write(terminal.Output, posterior, seconds: null);
    }
}
