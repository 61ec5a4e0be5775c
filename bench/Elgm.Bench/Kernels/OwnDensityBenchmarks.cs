using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;

namespace Elgm.Bench;

/// <summary>A whole fit of 100,000 rows that do not merge, with a built-in family and with the same written as an <see cref="IDensity"/>.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByParams)]
public class OwnDensityBenchmarks
{
    private static readonly FitOptions Options = new() { Points = 5 };

    private Model _builtIn = null!;
    private Model _own = null!;

    [Params("bernoulli", "poisson", "negbinomial")]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var data = Table.Read(Workloads.Treatment(100_000));
        Model Of(Family family) =>
            Model.FromFormula(Workloads.TreatmentFormula, data, family).WithPrior("coef ~ normal(0, 10)");
        _builtIn = Of(Family.Parse(Name));
        _own = Of(
            Name switch
            {
                "bernoulli" => Family.Custom(Name, default(Bernoulli)),
                "poisson" => Family.Custom(Name, default(Poisson)),
                _ => Family.Custom(Name, default(NegativeBinomial)),
            }
        );
    }

    [Benchmark(Baseline = true)]
    public Posterior BuiltIn() => _builtIn.Fit(Options);

    [Benchmark]
    public Posterior Own() => _own.Fit(Options);

    private readonly struct Bernoulli : IDensity
    {
        public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
            where T : struct, IReal<T> => y[0] * eta[0] - T.Softplus(eta[0]);
    }

    private readonly struct NegativeBinomial : IDensity
    {
        public IReadOnlyList<Hyperparameter> Hyperparameters => [new("shape", Prior.LogNormal(1, 2), 2)];

        public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
            where T : struct, IReal<T>
        {
            T odds = eta[0] - T.Log(theta[0]);
            T sum = y[0] + theta[0];
            return y[0] * odds - sum * T.Softplus(odds) + T.LogGamma(sum) - T.LogGamma(theta[0]) - T.LogGamma(y[0] + 1);
        }
    }

    private readonly struct Poisson : IDensity
    {
        public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
            where T : struct, IReal<T> => y[0] * eta[0] - T.Exp(eta[0]) - T.LogGamma(y[0] + 1);
    }
}
