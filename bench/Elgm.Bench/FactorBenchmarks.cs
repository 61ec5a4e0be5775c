using BenchmarkDotNet.Attributes;
using Elgm.Algebra;

namespace Elgm.Bench;

/// <summary>The sparse kernels on the five-point Laplacian of a 200 × 200 grid.</summary>
[MemoryDiagnoser]
public class FactorBenchmarks
{
    private const int Side = 200;

    private CholeskyPlan _plan = null!;
    private Cholesky _factor = null!;
    private IDisposable? _confined;
    private double[] _matrix = [], _inverse = [], _vector = [];

    [Params("native", "managed")]
    public string Solver { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var builder = new PatternBuilder(Side * Side);
        for (int i = 0; i < Side * Side; i++)
        {
            builder.Add(i, i % Side > 0 ? i - 1 : i);
            builder.Add(i, i >= Side ? i - Side : i);
        }

        SymmetricPattern pattern = builder.Build();
        Backend backend = Solver == "native" ? Backend.Default : Backend.Managed(Backend.Default.Simd);
        (_confined, _plan) = (backend.Confine(), backend.AnalyseSparse(pattern));
        _matrix = [.. pattern.Map((i, j) => i == j ? 5 : -1).Select(value => (double)value)];
        (_factor, _inverse, _vector) = (_plan.NewFactor(), new double[pattern.Count], new double[pattern.Size]);
        _factor.TryFactor(_matrix);
    }

    [GlobalCleanup]
    public void Cleanup()
    {
        _factor.Dispose();
        _plan.Dispose();
        _confined?.Dispose();
    }

    [Benchmark]
    public bool Factorise() => _factor.TryFactor(_matrix);

    [Benchmark]
    public void SelectedInverse() => _factor.SelectedInverse(_inverse);

    [Benchmark]
    public void Draw()
    {
        Array.Fill(_vector, 1);
        _factor.Colour(_vector);
    }
}
