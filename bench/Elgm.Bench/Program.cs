using System.Diagnostics;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Elgm.Bench;

const string Usage = """
    usage: Elgm.Bench, from the repository's root, with one of
        kernels [BenchmarkDotNet options]
        compare SECONDS [MODEL...]
        calibrate ROUNDS STRATEGY
        fuzz SECONDS FIRST
        terms | shapes | hyperparameters | refit | soak
    """;

switch (args)
{
    case ["kernels", .. var options]:
        RunKernels(options);
        return 0;
    case ["compare", var seconds, .. var models]:
        Compare(Number(seconds), models);
        return 0;
    case ["terms"]:
        LargeFits.Terms();
        return 0;
    case ["shapes"]:
        LargeFits.Shapes();
        return 0;
    case ["hyperparameters"]:
        LargeFits.Hyperparameters();
        return 0;
    case ["calibrate", var rounds, var strategy]:
        return Calibration.Run((int)Number(rounds), Enum.Parse<Elgm.Strategy>(strategy, ignoreCase: true)) ? 0 : 1;
    case ["fuzz", var seconds, var first]:
        return Fuzz(Number(seconds), (int)Number(first)) ? 0 : 1;
    case ["refit"]:
        Refits.Run();
        return 0;
    case ["soak"]:
        return Soak.Run(10_000) ? 0 : 1;
    default:
        Console.Error.WriteLine(Usage);
        return 2;
}

static double Number(string text) => double.Parse(text, provider: null);

static void RunKernels(string[] options)
{
    IConfig config = DefaultConfig
        .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
        .AddColumn(new Rate())
        .WithArtifactsPath(Workloads.Folder);
    BenchmarkSwitcher.FromAssembly(typeof(Workloads).Assembly).Run(options, config);
}

static void Compare(double seconds, string[] models)
{
    // A peer may take most of the memory, and leave the machine enough to stop it.
    double gigabytes = 0.6e-9 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    IEnumerable<Contest> chosen = Contest.All.Where(contest => models.Length == 0 || models.Contains(contest.Model));
    Race.Run(chosen, new Caps(seconds, gigabytes));
}

static bool Fuzz(double seconds, int first)
{
    using var fuzzer = new Fuzzer();
    var clock = Stopwatch.StartNew();
    int findings = 0;
    int trial;
    for (trial = first; clock.Elapsed.TotalSeconds < seconds; trial++)
    {
        if (fuzzer.Try(trial) is not { } finding)
            continue;
        Console.WriteLine(finding);
        findings++;
    }

    Console.WriteLine($"Trials {first} to {trial - 1}: {findings} findings");
    return findings == 0;
}
