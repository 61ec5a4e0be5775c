using System.Text.Json;

namespace Elgm.Bench;

/// <summary>One program on one file.</summary>
/// <param name="Contest">The model.</param>
/// <param name="Rows">The file's size.</param>
/// <param name="Program">Elgm, or a peer with its version.</param>
/// <param name="Run">Its time, which for a peer is the fit alone, and its memory.</param>
/// <param name="Ratio">Its time over Elgm's.</param>
/// <param name="Gap">The furthest of its estimates from Elgm's posterior mean, in posterior sds.</param>
internal sealed record Entry(Contest Contest, int Rows, string Program, Measured Run, double Ratio, double Gap)
{
    public string ToTableRow()
    {
        string start = $"| {Contest.Title} | {Rows:N0} | {Program} |";
        if (Run.Failure is not null)
            return $"{start} {Run.Failure} | | | |";
        string gap = double.IsNaN(Gap) ? "" : $"{Gap:F2}";
        return $"{start} {Run.Seconds:F2} | {Run.Gigabytes:F2} | {Ratio:F1} | {gap} |";
    }
}

/// <summary>Runs Elgm and then each peer on the same files, and writes a table and a plot.</summary>
internal static class Race
{
    public const string Elgm = "Elgm";
    public const string OneThread = "Elgm, one thread";

    public static void Run(IEnumerable<Contest> contests, Caps caps)
    {
        List<string> table =
        [
            "| model | rows | program | seconds | peak GB | times Elgm's | gap in sds |",
            "| --- | --: | --- | --: | --: | --: | --: |",
        ];
        table.ForEach(Console.WriteLine);
        var entries = new List<Entry>();
        foreach (Entry entry in contests.SelectMany(contest => Enter(contest, caps)))
        {
            entries.Add(entry);
            table.Add(entry.ToTableRow());
            Console.WriteLine(table[^1]);
        }

        string stem = Path.Combine(Workloads.Folder, "compare");
        File.WriteAllLines($"{stem}.md", table);
        File.WriteAllText($"{stem}.svg", RacePlot.Of(entries));
        Console.WriteLine($"Wrote {stem}.md and {stem}.svg");
    }

    /// <summary>A peer that is absent, or passes a cap, is reported once and sits out the larger sizes.</summary>
    private static IEnumerable<Entry> Enter(Contest contest, Caps caps)
    {
        List<string> peers = [.. contest.Peers];
        foreach (int rows in contest.Sizes)
        {
            string[] files = contest.Files(rows);
            string[] fit = ["fit", files[0], .. contest.Arguments(files), "--json"];
            Measured elgm = Median(fit, caps);
            Measured serial = Median([.. fit, "--threads", "1"], caps);
            yield return new(contest, rows, Elgm, elgm, 1, double.NaN);
            if (elgm.Failure is not null)
                yield break;
            yield return new(contest, rows, OneThread, serial, serial.Seconds / elgm.Seconds, double.NaN);
            foreach (string peer in peers.ToArray())
            {
                string script = Path.Combine("bench", "peers", "fit.R");
                var run = Measured.Run(caps, "Rscript", [script, contest.Model, peer, .. files]);
                if (run.Failure is not null)
                {
                    peers.Remove(peer);
                    yield return new(contest, rows, peer, run, double.NaN, double.NaN);
                    continue;
                }

                Measured fitAlone = run with { Seconds = run.Json.GetProperty("seconds").GetDouble() };
                string program = $"{peer} {run.Json.GetProperty("version")}";
                double ratio = fitAlone.Seconds / elgm.Seconds;
                yield return new(contest, rows, program, fitAlone, ratio, Gap(elgm.Json, run.Json));
            }
        }
    }

    /// <summary>One run for the memory, and then, unless it is long enough to be steady, the median time of five that are not watched.</summary>
    private static Measured Median(string[] arguments, Caps caps)
    {
        const double SteadySeconds = 4;
        var first = Measured.Run(caps, "./elgm", arguments);
        if (first.Failure is not null || first.Seconds >= SteadySeconds)
            return first;
        double Unwatched(int _) => Measured.Run(caps, leastMilliseconds: 5000, "./elgm", arguments).Seconds;
        return first with { Seconds = Enumerable.Range(0, 5).Select(Unwatched).Order().ElementAt(2) };
    }

    private static double Gap(JsonElement elgm, JsonElement peer) =>
        peer.GetProperty("estimates")
            .EnumerateObject()
            .Max(estimate =>
            {
                JsonElement own = elgm.GetProperty("parameters")
                    .EnumerateArray()
                    .Single(row => row.GetProperty("name").GetString() == estimate.Name);
                return Math.Abs(estimate.Value.GetDouble() - own.GetProperty("mean").GetDouble())
                    / own.GetProperty("sd").GetDouble();
            });
}
