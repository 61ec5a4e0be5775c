using System.Text.Json;

namespace Elgm.Bench;

/// <summary>Fits of the structured terms at sizes where the factorisation should take most of the time.</summary>
internal static class LargeTerms
{
    public static void Run(Caps caps)
    {
        (string Title, string[] Arguments)[] fits =
        [
            (
                "`bym2`, 100,172 regions",
                [
                    Workloads.Regions(316, 317),
                    $"count ~ bym2(region, graph = \"{Workloads.Lattice(316, 317)}\")",
                    "--family",
                    "poisson",
                ]
            ),
            ("`rw2`, 100,000 times", [Workloads.Series(100_000), "y ~ rw2(t)"]),
            (
                "`spde`, 2,025 vertices `over` 20 times",
                [
                    Workloads.Counts(50_000, times: 20),
                    $"count ~ z + spde(x, y, mesh = \"{Workloads.Mesh(45)}\", over = ar1(t))",
                    "--family",
                    "poisson",
                ]
            ),
        ];
        Console.WriteLine(
            "| term | seconds | peak GB | factorisations | their share of the work, with selected inversion |\n| --- | --: | --: | --: | --: |"
        );
        foreach ((string title, string[] arguments) in fits)
        {
            var run = Measured.Run(caps, "./elgm", ["fit", .. arguments, "--json"]);
            JsonElement Record(string key) => run.Json.GetProperty("record").GetProperty(key);
            Console.WriteLine(
                run.Failure is null
                    ? $"| {title} | {run.Seconds:F1} | {run.Gigabytes:F2} | {Record("factorisations")} | {Record("factorisation_share").GetDouble():P0} |"
                    : $"| {title} | {run.Failure} | | | |"
            );
        }
    }
}
