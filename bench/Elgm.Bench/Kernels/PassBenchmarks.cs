using BenchmarkDotNet.Attributes;
using Elgm.Algebra;
using Elgm.Models;

namespace Elgm.Bench;

/// <summary>One thread's pass over rows that do not merge: η, ℓ, the gradient and the curvature. Times are per row.</summary>
[MemoryDiagnoser]
public class PassBenchmarks
{
    private const int Rows = 1_000_000;

    private LikelihoodPass _pass = null!;
    private double[] _w = [];
    private double[] _gradient = [];
    private double[] _curvature = [];

    public static IEnumerable<string> Widths => Backends.Widths;

    [Params("bernoulli logit", "bernoulli probit", "poisson log")]
    public string Likelihood { get; set; } = "";

    [ParamsSource(nameof(Widths))]
    public string Width { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        Backend backend = Backends.Named(Width);
        string[] words = Likelihood.Split(' ');
        Problem problem = Model
            .FromFormula(
                Workloads.TreatmentFormula,
                Table.Read(Workloads.Treatment(Rows)),
                Family.Parse(words[0], words[1])
            )
            .Compile(new() { Backend = backend });
        _w = problem.Start();
        _gradient = new double[problem.Size];
        _curvature = new double[problem.Likelihood.Pattern.Count];
        _pass = problem.Likelihood.NewPass(backend);
        _pass.Set([]);
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public double Expand() => _pass.Expand(_w, _gradient, _curvature);
}
