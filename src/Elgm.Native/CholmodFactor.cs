using Microsoft.Win32.SafeHandles;

namespace Elgm.Native;

/// <summary>
/// A supernodal CHOLMOD factor, for one thread at a time. Matrices are lower triangles in compressed columns.
/// </summary>
internal sealed unsafe class CholmodFactor() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    // METIS draws on the C library's one random stream.
    private static readonly Lock Ordering = new();

    private double* _values;
    private int _valueCount;

    /// <summary>The supernodes' values after <see cref="TryRefactor"/>, in CHOLMOD's own memory.</summary>
    public Span<double> Values => new(_values, _valueCount);

    /// <summary>Orders a pattern, unless an ordering is given, and finds its supernodes.</summary>
    public static CholmodFactor Analyse(
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> ordering,
        out CholmodLayout layout
    )
    {
        CholmodFactor factor = New();
        CholmodLayout found;
        lock (Ordering)
            factor.DisposeUnless(Shim.Analyse(factor, starts.Length - 1, starts, rows, ordering, &found));
        layout = found;
        factor._valueCount = found.FirstValue[^1];
        return factor;
    }

    /// <summary>A factor with this one's analysis, and values and workspace of its own.</summary>
    public CholmodFactor Clone()
    {
        CholmodFactor factor = New();
        factor.DisposeUnless(Shim.Adopt(factor, this));
        factor._valueCount = _valueCount;
        return factor;
    }

    /// <summary>Factorises a matrix given in the analysis's order; false if it is not positive definite.</summary>
    public bool TryRefactor(ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> values)
    {
        double* result;
        CholmodStatus status = Shim.Refactor(this, starts, rows, values, &result);
        if (status == CholmodStatus.NotPositiveDefinite)
            return false;
        DisposeUnless(status);
        _values = result;
        return true;
    }

    /// <summary>x ← L⁻¹x or L⁻ᵀx, in the analysis's order.</summary>
    public void Solve(bool transposed, Span<double> x) => DisposeUnless(Shim.Solve(this, transposed ? 1 : 0, x));

    protected override bool ReleaseHandle()
    {
        Shim.Free(handle);
        return true;
    }

    private static CholmodFactor New() => Shim.New() is { IsInvalid: false } factor ? factor : throw OutOfMemory();

    private static InsufficientMemoryException OutOfMemory() =>
        new("the sparse Cholesky factor does not fit in memory");

    private void DisposeUnless(CholmodStatus status)
    {
        if (status == CholmodStatus.Ok)
            return;
        Dispose();
        if (status == CholmodStatus.OutOfMemory)
            throw OutOfMemory();
        throw new InvalidOperationException("CHOLMOD refused a call");
    }
}
