namespace Elgm.Algebra;

/// <summary>What every solver provides: the factor of one H at a time, with its workspace, so that Σ = H⁻¹.</summary>
internal abstract class Cholesky : IFactor
{
    public double LogDeterminant { get; protected set; }

    public abstract int Normals { get; }

    public abstract void UseThreads(int threads);

    public abstract bool TryFactor(ReadOnlySpan<double> matrix);

    public abstract void Solve(Span<double> x);

    /// <summary>X ← XH⁻¹, for a panel that has the same number of rows each time.</summary>
    public abstract void SolveRows(Panel x);

    public abstract void Colour(Span<double> z);

    public abstract void SelectedInverse(Span<double> destination);

    public virtual void Dispose() { }
}
