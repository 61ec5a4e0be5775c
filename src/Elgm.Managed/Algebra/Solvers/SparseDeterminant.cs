namespace Elgm.Algebra;

/// <summary>One thread's log |A| for matrices on a pattern, and the part of A⁻¹ that its derivatives need.</summary>
internal sealed class SparseDeterminant(SharedPlan plan, Backend backend) : IDisposable
{
    private readonly double[] _inverse = new double[plan.Pattern.Count];
    private Cholesky? _factor;
    private bool _isInverted;

    /// <summary>Where the caller writes A.</summary>
    public double[] Matrix { get; } = new double[plan.Pattern.Count];

    /// <summary>log |A|; NaN if A is not positive definite.</summary>
    public double Logarithm()
    {
        _factor ??= plan.On(backend).NewFactor();
        _isInverted = false;
        return _factor.TryFactor(Matrix) ? _factor.LogDeterminant : double.NaN;
    }

    /// <summary>A⁻¹ on the pattern, folded, for the A of the last <see cref="Logarithm"/>.</summary>
    public double[] FoldedInverse()
    {
        if (_isInverted)
            return _inverse;
        _factor!.SelectedInverse(_inverse);
        plan.Pattern.Fold(_inverse);
        _isInverted = true;
        return _inverse;
    }

    public void Dispose() => _factor?.Dispose();
}
