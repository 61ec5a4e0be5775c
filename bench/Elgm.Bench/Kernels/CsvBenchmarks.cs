using BenchmarkDotNet.Attributes;

namespace Elgm.Bench;

/// <summary>Reading a million rows of five factors and two numbers.</summary>
[MemoryDiagnoser]
public class CsvBenchmarks
{
    private readonly string _path = Workloads.Treatment(1_000_000);

    [Params(1, 2)]
    public int Threads { get; set; }

    [GlobalSetup]
    public void Setup() => Rate.Declare(nameof(Read), Threads, new FileInfo(_path).Length / 1e6, "MB");

    [Benchmark]
    public Table Read() => Table.Read(_path, threads: Threads);
}
