namespace Elgm.Algebra;

/// <summary>The analysis of a pattern. It is made once and only read, so threads share it.</summary>
internal abstract class CholeskyPlan(string name, Supernodes shape, SymmetricPattern pattern, Backend backend)
    : IDisposable
{
    /// <summary>What factorises, for the fit's record.</summary>
    public string Name => name;

    public Supernodes Shape => shape;

    public Backend Backend => backend;

    /// <summary>For each of the pattern's values, its position among the factor's.</summary>
    public int[] Positions { get; } = pattern.Map(shape.PositionOf);

    /// <summary>Storage for one thread's factor.</summary>
    public abstract Cholesky NewFactor();

    public virtual void Dispose() { }
}
