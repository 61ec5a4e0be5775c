namespace Elgm.Algebra;

/// <summary>The plan of a solver whose factor is stored by supernodes.</summary>
internal abstract class SupernodalPlan(string name, Supernodes shape, SymmetricPattern pattern, Backend backend)
    : CholeskyPlan(name, backend)
{
    public override Supernodes Shape => shape;

    public override int[] Ordering => shape.Order;

    public override int ValueCount => shape.ValueCount;

    /// <summary>For each of the pattern's values, its position among the factor's.</summary>
    public int[] Positions { get; } = pattern.Map(shape.PositionOf);
}
