using BenchmarkDotNet.Attributes;
using Elgm.Algebra;

namespace Elgm.Bench;

/// <summary>The sparse kernels on the pattern of an SPDE field on a 200 × 200 grid, beside a dense product.</summary>
[MemoryDiagnoser]
public class FactorBenchmarks
{
    private const int Side = 200;
    private const int Order = 512;

    private readonly double[] _square = [.. Enumerable.Repeat(0.5, Order * Order)];
    private readonly double[] _product = new double[Order * Order];

    private CholeskyPlan _plan = null!;
    private Cholesky _factor = null!;
    private IDisposable? _confined;
    private double[] _matrix = [];
    private double[] _inverse = [];
    private double[] _vector = [];

    public static IEnumerable<string> Solvers => Backends.All;

    [ParamsSource(nameof(Solvers))]
    public string Solver { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var builder = new PatternBuilder(Side * Side);
        for (int i = 0; i < Side * Side; i++)
        {
            if (i % Side is > 0 and < Side - 1 && i / Side is > 0 and < Side - 1)
                builder.AddClique([i - Side, i - Side + 1, i - 1, i, i + 1, i + Side - 1, i + Side]);
        }

        SymmetricPattern pattern = builder.Build();
        Backend backend = Backends.Named(Solver);
        _confined = backend.Confine();
        _plan = backend.AnalyseSparse(pattern);
        _matrix = [.. pattern.Map((i, j) => i == j ? 20 : -1).Select(value => (double)value)];
        _factor = _plan.NewFactor();
        _inverse = new double[pattern.Count];
        _vector = new double[pattern.Size];
        _factor.TryFactor(_matrix);

        // A column of c entries costs c² to factorise, and twice that to invert.
        Supernodes shape = ((SupernodalPlan)_plan).Shape;
        double flops = Enumerable
            .Range(0, shape.Count)
            .Sum(s => Enumerable.Range(0, shape.Width(s)).Sum(j => Math.Pow(shape.RowsOf(s).Length - j, 2)));
        Rate.Declare(nameof(Factorise), Solver, flops / 1e9, "GFLOP");
        Rate.Declare(nameof(SelectedInverse), Solver, 2 * flops / 1e9, "GFLOP");
        Rate.Declare(nameof(Dgemm), Solver, 2e-9 * Order * Order * Order, "GFLOP");
        Rate.Declare(nameof(Draw), Solver, 1, "draws");
    }

    [GlobalCleanup]
    public void Cleanup()
    {
        _factor.Dispose();
        _plan.Dispose();
        _confined?.Dispose();
    }

    [Benchmark]
    public void Dgemm() =>
        _plan.Backend.Dense.Multiply(
            1,
            new(_square, Order, Order),
            false,
            new(_square, Order, Order),
            false,
            new(_product, Order, Order),
            accumulate: false
        );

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
