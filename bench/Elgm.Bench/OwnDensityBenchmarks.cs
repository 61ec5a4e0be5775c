using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;

namespace Elgm.Bench;

/// <summary>A whole fit of 200,000 rows that do not merge, with a built-in family and with the same written as an <see cref="IDensity"/>.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByParams)]
public class OwnDensityBenchmarks
{
    private Model _builtIn = null!, _own = null!;

    [Params("bernoulli", "poisson")]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var data = Table.Read(Workloads.Treatment(200_000));
        Model Of(Family family) => Model.FromFormula(Workloads.TreatmentFormula, data, family).WithPrior("coef ~ normal(0, 10)");
        (_builtIn, _own) = (Of(Family.Parse(Name)), Of(Name == "poisson" ? Family.Custom(Name, default(Poisson)) : Family.Custom(Name, default(Bernoulli))));
    }

    [Benchmark(Baseline = true)]
    public Posterior BuiltIn() => _builtIn.Fit();

    [Benchmark]
    public Posterior Own() => _own.Fit();

    private readonly struct Bernoulli : IDensity
    {
        public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
            where T : struct, IReal<T> => y[0] * eta[0] - T.Softplus(eta[0]);
    }

    private readonly struct Poisson : IDensity
    {
        public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
            where T : struct, IReal<T> => y[0] * eta[0] - T.Exp(eta[0]) - T.LogGamma(y[0] + 1);
    }
}
