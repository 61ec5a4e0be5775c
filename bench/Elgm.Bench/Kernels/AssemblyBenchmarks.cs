using BenchmarkDotNet.Attributes;
using Elgm.Algebra;
using Elgm.Models;

namespace Elgm.Bench;

/// <summary>ZᵀCZ alone, per row: for sorted rows in long runs, and for a mesh where nearly each row is its own run.</summary>
[MemoryDiagnoser]
public class AssemblyBenchmarks
{
    private const int Rows = 50_000;

    private RowOrder _order = null!;
    private CrossProduct _product = null!;
    private BlockScratch _scratch = null!;
    private double[] _matrix = [];

    public static IEnumerable<string> Widths => Backends.Widths;

    [Params("z + (1|g)", "z + spde(x, y, max_edge = 0.02)")]
    public string Design { get; set; } = "";

    [ParamsSource(nameof(Widths))]
    public string Width { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var data = Table.Read(Workloads.Counts(Rows));
        data = data.With([Column.Numeric("g", Enumerable.Range(0, Rows).Select(row => row % 100.0).ToArray())]);
        Slot[] slots =
        [
            .. Model
                .FromFormula($"count ~ {Design}", data)
                .Structure.Predictors[0]
                .Keys.SkipLast(1)
                .Select((slot, k) => slot.Shift(Math.Min(k, 2))),
        ];
        _order = RowOrder.Of(Rows, slots, merge: false);
        var z = new DesignMatrix(_order, slots.Select(_order.Arrange));
        var builder = new PatternBuilder(Rows);
        CrossProduct.Declare(z, z, builder);
        SymmetricPattern pattern = builder.Build();
        _product = new CrossProduct(z, z, pattern);
        _scratch = new BlockScratch(Backends.Named(Width));
        _matrix = new double[pattern.Count];
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public void Assemble()
    {
        for (int b = 0; b < _order.Blocks; b++)
            _product.Add(_order.Block(b), _order.Counts.AsSpan(_order.Block(b).FirstRow), _scratch, _matrix);
    }
}
