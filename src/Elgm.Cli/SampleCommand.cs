using System.CommandLine;

namespace Elgm.Cli;

/// <summary><c>elgm sample DIR</c>.</summary>
internal sealed class SampleCommand : SavedFitCommand
{
    public const int DefaultDraws = 1000;

    private const string Help = """
        Print joint posterior draws from a saved fit, as CSV.

        Example:
          elgm sample results --samples 4000 > draws.csv
        """;

    private readonly Option<string> _samples = Usage.Text("--samples", "N", "How many draws; 1000 by default.");
    private readonly Option<string> _seed = Usage.Text("--seed", "N", "Their seed; the fit's by default.");

    public SampleCommand(Terminal terminal)
        : base("sample", Help, terminal) => this.AddOptions(_samples, _seed, Threads);

    protected override void Run(ParseResult parsed, Posterior posterior, Terminal terminal)
    {
        int count = Usage.Integer<int>(parsed, _samples) ?? DefaultDraws;
        long seed = Usage.Integer<long>(parsed, _seed) ?? posterior.Fitted.Options.Seed;
        Draws draws = posterior.Sample(count, seed, terminal.Interruption);
        draws.WriteCsv(terminal.Output, terminal.Interruption);
    }
}
