namespace Elgm.Algebra;

/// <summary>What a solver has learnt from a pattern. It is made once and only read, so threads share it.</summary>
internal abstract class CholeskyPlan(string name, Backend backend) : IDisposable
{
    /// <summary>What factorises, for the fit's record.</summary>
    public string Name => name;

    public Backend Backend => backend;

    /// <summary>The indices in the order of their elimination, which a later analysis may be given.</summary>
    public abstract int[] Ordering { get; }

    /// <summary>How many values a factor holds.</summary>
    public abstract int ValueCount { get; }

    /// <summary>About how many of a processor's cycles one factorisation takes.</summary>
    public abstract double Cycles { get; }

    /// <summary>Storage for one thread's factor.</summary>
    public abstract Cholesky NewFactor();

    public virtual void Dispose() { }
}
