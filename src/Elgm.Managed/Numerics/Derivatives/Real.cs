using Elgm.Numerics;

namespace Elgm;

/// <summary>A plain double as an <see cref="IReal{T}"/>, for calling your own generic formulas directly.</summary>
/// <param name="Value">The number.</param>
public readonly record struct Real(double Value) : IReal<Real>
{
    /// <inheritdoc/>
    public static implicit operator Real(double value) => new(value);

    /// <inheritdoc/>
    public static Real operator +(Real a, Real b) => a.Value + b.Value;

    /// <inheritdoc/>
    public static Real operator -(Real a, Real b) => a.Value - b.Value;

    /// <inheritdoc/>
    public static Real operator -(Real a) => -a.Value;

    /// <inheritdoc/>
    public static Real operator *(Real a, Real b) => a.Value * b.Value;

    /// <inheritdoc/>
    public static Real operator /(Real a, Real b) => a.Value / b.Value;

    /// <inheritdoc/>
    public static Real Exp(Real x) => Smooth.Exp<Scalar>(x.Value).Value.Sum();

    /// <inheritdoc/>
    public static Real Log(Real x) => Smooth.Log<Scalar>(x.Value).Value.Sum();

    /// <inheritdoc/>
    public static Real Log1P(Real x) => Smooth.Log1P<Scalar>(x.Value).Value.Sum();

    /// <inheritdoc/>
    public static Real Log1MinusExp(Real x) => Smooth.Log1MinusExp<Scalar>(x.Value).Value.Sum();

    /// <inheritdoc/>
    public static Real Softplus(Real x) => Smooth.Softplus<Scalar>(x.Value).Value.Sum();

    /// <inheritdoc/>
    public static Real Sqrt(Real x) => Math.Sqrt(x.Value);

    /// <inheritdoc/>
    public static Real Pow(Real x, Real y) => Exp(y * Log(x));

    /// <inheritdoc/>
    public static Real LogGamma(Real x) => Smooth.LogGammaValue<Scalar>(x.Value).Sum();

    /// <inheritdoc/>
    public static Real LogNormalCdf(Real x) => Smooth.LogNormalCdf<Scalar>(x.Value).Value.Sum();

    /// <inheritdoc/>
    public static Real IfLess(Real a, Real b, Real ifLess, Real otherwise) => a.Value < b.Value ? ifLess : otherwise;
}
