namespace Elgm.Algebra;

/// <summary>The plan of a factor that is stored by supernodes. With a single one it is a dense Cholesky factorisation.</summary>
internal sealed class SupernodalPlan : CholeskyPlan
{
    // 0, 1, 2, …
    private readonly int[] _counting;

    private SupernodalPlan(string name, Backend backend, Supernodes shape, Couplings couplings)
        : base(name, backend)
    {
        Shape = shape;
        Couplings = couplings;
        _counting = [.. Enumerable.Range(0, shape.Order.Length)];
    }

    public Supernodes Shape { get; }

    public Couplings Couplings { get; }

    public required TreeSchedule Schedule { get; init; }

    /// <summary>For each of the pattern's values, its position among the factor's.</summary>
    public required int[] Positions { get; init; }

    public override int[] Ordering => Shape.Order;

    public override int ValueCount => Shape.ValueCount;

    public override double Cycles => Schedule.Cycles;

    public static SupernodalPlan Of(string name, Supernodes analysed, SymmetricPattern pattern, Backend backend)
    {
        Supernodes shape = analysed.Narrowed();
        var couplings = Couplings.Of(shape);
        return new(name, backend, shape, couplings)
        {
            Schedule = TreeSchedule.Of(shape, couplings),
            Positions = pattern.Map(shape.PositionOf),
        };
    }

    /// <summary>The depths of a run of a panel's own rows.</summary>
    public ReadOnlySpan<int> Unbroken(Range rows) => _counting.AsSpan(rows);

    public override Cholesky NewFactor() => new SupernodalFactor(this);
}
