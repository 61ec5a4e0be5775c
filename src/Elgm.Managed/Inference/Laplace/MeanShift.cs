using Elgm.Algebra;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The way from the latent mode to the mean, at a <see cref="Laplace"/> workspace's last evaluation.</summary>
/// <param name="pattern">That of H.</param>
/// <param name="named">How many values are the model's own. Only those need the series to be trusted.</param>
/// <param name="prior">Q.</param>
/// <param name="newton">The search that found the mode.</param>
/// <param name="covariance">Σ = H⁻¹ on the pattern, folded.</param>
/// <param name="v">The mean is ŵ − ½v to second order.</param>
internal sealed class MeanShift(
    SymmetricPattern pattern,
    int named,
    LatentField.Precision prior,
    InnerNewton newton,
    double[] covariance,
    double[] v
)
{
    // The shift is the first term of a series, which is trusted while it moves no value by more sds than this.
    private const double Trusted = 0.5;

    // Beyond this many sds it is not even a good start. If the likelihood is convex that way, a saddle then lies within
    // half an sd of the mode.
    private const double Runaway = 2;

    // A value that the data bound on one side has its mean within about this many of its prior's sds from its mode.
    private const double WithinPrior = 0.6;

    // A tenth of an sd, after which the step that is left over is taken too.
    private static readonly Tolerance Averaged = new(1e-2);

    /// <summary>The sd of each value, with the fixed effects in the fit's own basis.</summary>
    public double[] Deviations() => SmallMatrix.Vector(v.Length, Deviation);

    /// <inheritdoc cref="Conditional.IsNearPole"/>
    public bool IsNearPole() => LargestShift() > Runaway && prior.Form(v) > pattern.Form(newton.Curvature.Span, v, v);

    /// <summary>
    /// ŵ − ½v or, where that is a long way, the point about which the gradient of the log posterior averages to zero
    /// under the Gaussian, if the likelihood can be averaged.
    /// </summary>
    public double[] Mean(double[] mode)
    {
        double largest = LargestShift();
        double[] mean = mode.Plus(-0.5 / Math.Max(1, largest), v);
        if (largest <= Trusted)
            return mean;
        if (newton.TryMaximise(largest > Runaway ? mode : mean, Averaged, covariance))
            return newton.Point.Plus(1, newton.Step);
        return CutToPrior(mode);
    }

    private double Deviation(int i) => Math.Sqrt(covariance[pattern.Starts[i]]);

    /// <summary>The furthest that ŵ − ½v lies from the mode in any value, in its sds.</summary>
    private double LargestShift()
    {
        double largest = 0;
        for (int i = 0; i < named; i++)
            largest = Math.Max(largest, Math.Abs(v[i] / 2) / Deviation(i));
        return largest;
    }

    /// <summary>The series runs away only for a value that the data bound on one side, whose mean lies within its prior.</summary>
    private double[] CutToPrior(double[] mode)
    {
        double[] precision = new double[pattern.Count];
        prior.Expand(mode, new double[mode.Length], precision);

        double[] mean = new double[mode.Length];
        for (int i = 0; i < mean.Length; i++)
        {
            double longest = Math.Max(Deviation(i), WithinPrior / Math.Sqrt(precision[pattern.Starts[i]]));
            mean[i] = mode[i] - Math.Clamp(v[i] / 2, -longest, longest);
        }

        return mean;
    }
}
