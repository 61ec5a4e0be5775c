using System.CommandLine;
using System.Text.Json.Nodes;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary><c>elgm info</c>.</summary>
internal sealed class InfoCommand : Command
{
    public InfoCommand(TextWriter output)
        : base("info", "Print the version, and the BLAS, sparse solver and vector width in use.")
    {
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        Add(json);
        SetAction(parsed =>
        {
            var backend = BackendInfo.Detect();
            if (parsed.GetValue(json))
                output.WriteLine(
                    new JsonObject
                    {
                        ["version"] = Version,
                        ["backend"] = FitSummary.Describe(backend, Environment.ProcessorCount),
                    }.ToText()
                );
            else
                output.WriteLine(
                    $"elgm {Version}\nblas     {backend.Blas}\nsparse   {backend.Sparse}\nsimd     {backend.Simd}\nthreads  {Environment.ProcessorCount}"
                );
        });
    }

    private static string Version => typeof(Model).Assembly.GetName().Version!.ToString(3);
}
