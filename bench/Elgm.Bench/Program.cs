using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Elgm.Bench;

// Run from the repository's root, as build.cake does.
switch (args)
{
    case ["kernels", .. var options]:
        IConfig config = DefaultConfig
            .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .AddColumn(new Rate())
            .WithArtifactsPath(Workloads.Folder);
        BenchmarkSwitcher.FromAssembly(typeof(Workloads).Assembly).Run(options, config);
        return 0;
    case ["compare", var seconds, .. var models]:
        Race.Run(
            Contest.All.Where(contest => models.Length == 0 || models.Contains(contest.Model)),
            new Caps(double.Parse(seconds, provider: null), 0.6e-9 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        );
        return 0;
    case ["terms"]:
        LargeTerms.Run(new Caps(Seconds: 1800, Gigabytes: 4));
        return 0;
    case ["calibrate", var rounds, var strategy]:
        return Calibration.Run(int.Parse(rounds, provider: null), Enum.Parse<Elgm.Strategy>(strategy, ignoreCase: true))
            ? 0
            : 1;
    case ["fuzz", var seconds, var first]:
        using (var fuzzer = new Fuzzer())
        {
            (var clock, int trial, int findings) = (
                System.Diagnostics.Stopwatch.StartNew(),
                int.Parse(first, provider: null),
                0
            );
            for (; clock.Elapsed.TotalSeconds < double.Parse(seconds, provider: null); trial++)
            {
                if (fuzzer.Try(trial) is { } finding && ++findings > 0)
                    Console.WriteLine(finding);
            }

            Console.WriteLine($"Trials {first} to {trial - 1}: {findings} findings");
            return findings == 0 ? 0 : 1;
        }

    case ["refit"]:
        Production.Refits();
        return 0;
    case ["soak"]:
        return Production.Soak(10_000) ? 0 : 1;
    default:
        Console.Error.WriteLine(
            "usage: Elgm.Bench kernels [BenchmarkDotNet options] | compare SECONDS [MODEL...] | terms | calibrate ROUNDS STRATEGY | fuzz SECONDS FIRST | refit | soak"
        );
        return 2;
}
