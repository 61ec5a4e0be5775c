using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>A value and gradient of log p(y | θ), as the surrogate is fitted to it.</summary>
/// <param name="Theta">The place.</param>
/// <param name="Value">log p(y | θ), less the highest log posterior.</param>
/// <param name="Gradient">Its gradient.</param>
/// <param name="Noise">The error that is allowed in the value, and in the slope over a posterior sd.</param>
/// <param name="Weight">Its weight in a regression, from 0 to 1.</param>
internal sealed record Observation(double[] Theta, double Value, double[] Gradient, double Noise, double Weight)
{
    // What the search for the latent mode leaves in a value.
    private const double LeastNoise = 0.005;

    // And what is allowed for each squared unit of depth below the bulk of the posterior.
    private const double NoiseOfDepth = 0.002;

    // Past this excess depth, depth grows only as its logarithm, so that a point beyond a wall does not bend the whole fit.
    private const double Wall = 12;
    private const double WallSoftness = 4;

    // At this excess depth a point has a quarter of the full weight.
    private const double Fading = 3;

    /// <summary>Whether it is high enough to show where the posterior is.</summary>
    public bool IsInBulk => Weight > 0.1;

    /// <summary>How far the log posterior falls from its top within the region that holds nearly all the mass: χ²/2.</summary>
    public static double BulkDepth(int dimension) => dimension / 2.0 + Math.Sqrt(2.0 * dimension) + 2;

    /// <summary>A point of the surface. The further it lies below the bulk of the posterior, the less closely it is followed.</summary>
    public static Observation Of(SurfacePoint point, HyperSpace space, double top)
    {
        double excess = Math.Max(0, top - point.Value - BulkDepth(space.Dimension));
        double value = point.Value - top;
        double[] gradient = point.Gradient;
        if (excess > Wall)
        {
            double steepness = 1 + (excess - Wall) / WallSoftness;
            double softened = Wall + WallSoftness * Math.Log(steepness);
            value += excess - softened;
            gradient = Array.ConvertAll(gradient, slope => slope / steepness);
            excess = softened;
        }

        (double logPrior, double[] priorGradient) = space.LogPrior(point.Theta);
        double noise = LeastNoise + point.Rounding + NoiseOfDepth * excess * excess;
        double weight = 1 / Math.Pow(1 + Math.Pow(excess / Fading, 2), 2);
        return new(point.Theta, value - logPrior, gradient.Plus(-1, priorGradient), noise, weight);
    }
}
