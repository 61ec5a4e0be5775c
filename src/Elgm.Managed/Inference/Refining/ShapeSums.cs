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
    private readonly Sums[] _sums = new Sums[sd.Length];
    private int _count;

    /// <inheritdoc cref="DiagnosticKind.Roughness"/>
    public double Roughness => Math.Sqrt(_sums.Select(sums => sums.EE).DefaultIfEmpty().Average() / _count);

    /// <summary>Takes the functions' values at x and at e.</summary>
    [MethodImpl(Hot)]
    public void Add(double[] deviation, double[] residual)
    {
        _count++;
        for (int i = 0; i < sd.Length; i++)
        {
            if (sd[i] > 0)
                _sums[i].Add(deviation[i] / sd[i], residual[i] / sd[i]);
        }
    }

    /// <summary>E[e], or E[x].</summary>
    public double Shift(int i) => (UsesPlainMoments(i) ? _sums[i].X : _sums[i].E) / _count;

    /// <summary>The sd of one draw's estimate of a shift.</summary>
    public double Noise(int i)
    {
        Sums sums = _sums[i];
        double variance = UsesPlainMoments(i) ? Covariance(i, sums.X, sums.XX) : Covariance(i, sums.E, sums.EE);
        return Math.Sqrt(Math.Max(0, variance));
    }

    public Shape Estimate() =>
        new(
            SmallMatrix.Vector(sd.Length, Shift),
            SmallMatrix.Vector(sd.Length, Widening),
            SmallMatrix.Vector(sd.Length, Third)
        );

    /// <summary>Whether Var e is over twice the larger of E[x²] and the Gaussian's own variance, which is 1.</summary>
    private bool UsesPlainMoments(int i)
    {
        Sums sums = _sums[i];
        double squaresOfResidual = sums.EE - sums.E * sums.E / _count;
        return squaresOfResidual > 2 * Math.Max(_count, sums.XX);
    }

    /// <summary>Cov(x, e), or Var x − 1.</summary>
    private double Widening(int i)
    {
        Sums sums = _sums[i];
        return UsesPlainMoments(i) ? Covariance(i, sums.X, sums.XX) - 1 : Covariance(i, sums.X, sums.XE);
    }

    /// <summary>Cov((x − x̄)², e) = Cov(x², e) − 2x̄ Cov(x, e), or the same with x for e.</summary>
    private double Third(int i)
    {
        Sums sums = _sums[i];
        if (UsesPlainMoments(i))
            return Covariance(i, sums.XX, sums.XXX) - 2 * Shift(i) * (Widening(i) + 1);
        return Covariance(i, sums.XX, sums.XXE) - 2 * Shift(i) * Widening(i);
    }

    /// <summary>Of something with whichever of x and e gives the shift.</summary>
    private double Covariance(int i, double sum, double sumOfProducts) =>
        (sumOfProducts - sum * Shift(i)) / (_count - 1);

    /// <summary>One function's sums over the draws, each of the product that its name spells.</summary>
    private struct Sums
    {
        public double X;
        public double E;
        public double XX;
        public double XE;
        public double EE;
        public double XXE;
        public double XXX;

        [MethodImpl(Inline)]
        public void Add(double x, double e)
        {
            X += x;
            E += e;
            XX += x * x;
            XE += x * e;
            EE += e * e;
            XXE += x * x * e;
            XXX += x * x * x;
        }
    }
}
