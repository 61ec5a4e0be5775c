using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Elgm.Bench;

// Run from the repository's root, as build.cake does.
switch (args)
{
    case ["kernels", .. var options]:
        IConfig config = DefaultConfig.Instance
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithArtifactsPath(Workloads.Folder);
        BenchmarkSwitcher.FromAssembly(typeof(Workloads).Assembly).Run(options, config);
        return 0;
    case ["compare", .. var file]:
        Comparison.Run(file.FirstOrDefault() ?? Workloads.Treatment(1_000_000));
        return 0;
    case ["scale"]:
        Growth.Run();
        return 0;
    default:
        Console.Error.WriteLine("usage: Elgm.Bench kernels [BenchmarkDotNet options] | compare [FILE] | scale");
        return 2;
}
