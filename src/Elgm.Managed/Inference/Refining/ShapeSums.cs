using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>How the first three cumulants of some linear functions of w differ from the Gaussian's, in units of its sds.</summary>
internal sealed record Shape(double[] Shift, double[] Widening, double[] Third);

/// <summary>
/// Estimates a <see cref="Shape"/> from a chain. By Stein's identity the differences are E[e], Cov(x, e) and Cov((x − x̄)², e),
/// with e the residual, and these have no variance where the Gaussian is exact. Where it is so poor that e varies more
/// than x, the plain moments of x serve better.
/// </summary>
/// <param name="sd">The Gaussian's sd of each function.</param>
internal sealed class ShapeSums(double[] sd)
{
    private readonly (double X, double E, double XX, double XE, double EE, double XXE, double XXX)[] _sums = new (
        double,
        double,
        double,
        double,
        double,
        double,
        double
    )[sd.Length];
    private int _count;

    /// <summary>Takes the functions' values at x and at e.</summary>
    [MethodImpl(Hot)]
    public void Add(double[] deviation, double[] residual)
    {
        _count++;
        for (int i = 0; i < sd.Length; i++)
        {
            (double x, double e) = sd[i] > 0 ? (deviation[i] / sd[i], residual[i] / sd[i]) : (0, 0);
            ref (double X, double E, double XX, double XE, double EE, double XXE, double XXX) sum = ref _sums[i];
            sum = (
                sum.X + x,
                sum.E + e,
                sum.XX + x * x,
                sum.XE + x * e,
                sum.EE + e * e,
                sum.XXE + x * x * e,
                sum.XXX + x * x * x
            );
        }
    }

    /// <inheritdoc cref="DiagnosticKind.Roughness"/>
    public double Roughness => Math.Sqrt(_sums.Select(sum => sum.EE).DefaultIfEmpty().Average() / _count);

    public double Shift(int i) => (IsPlain(i) ? _sums[i].X : _sums[i].E) / _count;

    /// <summary>The sd of one draw's estimate of a shift.</summary>
    public double Noise(int i) =>
        Math.Sqrt(
            Math.Max(0, IsPlain(i) ? Covariance(i, _sums[i].X, _sums[i].XX) : Covariance(i, _sums[i].E, _sums[i].EE))
        );

    public Shape Estimate() =>
        new(
            SmallMatrix.Vector(sd.Length, Shift),
            SmallMatrix.Vector(sd.Length, Widening),
            SmallMatrix.Vector(sd.Length, Third)
        );

    private bool IsPlain(int i) => _sums[i].EE - _sums[i].E * _sums[i].E / _count > 2 * Math.Max(_count, _sums[i].XX);

    private double Widening(int i) =>
        IsPlain(i) ? Covariance(i, _sums[i].X, _sums[i].XX) - 1 : Covariance(i, _sums[i].X, _sums[i].XE);

    private double Third(int i) =>
        IsPlain(i)
            ? Covariance(i, _sums[i].XX, _sums[i].XXX) - 2 * Shift(i) * (Widening(i) + 1)
            : Covariance(i, _sums[i].XX, _sums[i].XXE) - 2 * Shift(i) * Widening(i);

    /// <summary>Of something with whichever of x and e gives the shift.</summary>
    private double Covariance(int i, double sum, double sumOfProducts) =>
        (sumOfProducts - sum * Shift(i)) / (_count - 1);
}
