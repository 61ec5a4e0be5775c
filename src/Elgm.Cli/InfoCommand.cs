using System.CommandLine;
using System.Text.Json.Nodes;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary><c>elgm info</c>.</summary>
internal sealed class InfoCommand : Command
{
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON." };

    public InfoCommand(Terminal terminal)
        : base("info", "Print the version, and the BLAS, sparse solver and vector width in use.")
    {
        Add(_json);
        SetAction(parsed => Run(parsed, terminal.Output));
    }

    private static string Version => typeof(Model).Assembly.GetName().Version!.ToString(3);

    private void Run(ParseResult parsed, TextWriter output)
    {
        var backend = BackendInfo.Detect();
        int threads = Environment.ProcessorCount;
        if (parsed.GetValue(_json))
        {
            var info = new JsonObject { ["version"] = Version, ["backend"] = FitSummary.Describe(backend, threads) };
            output.WriteLine(info.ToText());
            return;
        }

        output.WriteLine($"elgm {Version}");
        output.WriteLine($"blas     {backend.Blas}");
        output.WriteLine($"sparse   {backend.Sparse}");
        output.WriteLine($"simd     {backend.Simd}");
        output.WriteLine($"threads  {threads}");
    }
}
