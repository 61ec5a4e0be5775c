namespace Elgm.Algebra;

/// <summary>One thread's log |A| for matrices on a pattern, and the part of A⁻¹ that its derivatives need.</summary>
internal sealed class SparseDeterminant : IDisposable
{
    private readonly SymmetricPattern _pattern;
    private readonly CholeskyPlan _plan;
    private readonly Cholesky _factor;
    private readonly double[] _inverse;
    private bool _isInverted;

    public SparseDeterminant(SymmetricPattern pattern, Backend backend)
    {
        (_pattern, _plan, Matrix, _inverse) = (
            pattern,
            backend.Analyse(pattern),
            new double[pattern.Count],
            new double[pattern.Count]
        );
        _factor = _plan.NewFactor();
    }

    /// <summary>Where the caller writes A.</summary>
    public double[] Matrix { get; }

    /// <summary>log |A|; NaN if A is not positive definite.</summary>
    public double Logarithm()
    {
        _isInverted = false;
        return _factor.TryFactor(Matrix) ? _factor.LogDeterminant : double.NaN;
    }

    /// <summary>A⁻¹ on the pattern, folded, for the last A.</summary>
    public double[] FoldedInverse()
    {
        if (_isInverted)
            return _inverse;
        _factor.SelectedInverse(_inverse);
        _pattern.Fold(_inverse);
        _isInverted = true;
        return _inverse;
    }

    public void Dispose()
    {
        _factor.Dispose();
        _plan.Dispose();
    }
}
