using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The posterior of the hyperparameters, by a surrogate.</summary>
/// <param name="Peak">Its mode.</param>
/// <param name="Trend">The broad shape of log p(y | θ).</param>
/// <param name="Sample">Weighted draws of θ.</param>
/// <param name="Coordinates">The density of each coordinate.</param>
/// <param name="Points">Where the surface was evaluated.</param>
/// <param name="Failures">Where it could not be.</param>
/// <param name="Error">The estimate of the largest error in a hyperparameter's summary, in its sds.</param>
internal sealed record HyperPosterior(
    Peak Peak,
    Trend Trend,
    WeightedSample Sample,
    CoordinateDensity[] Coordinates,
    IReadOnlyList<SurfacePoint> Points,
    IReadOnlyList<double[]> Failures,
    double Error
)
{
    /// <summary>What a refit can use of it; null without hyperparameters.</summary>
    public EarlierSurface? ForRefit { get; init; }

    /// <summary>log p(y).</summary>
    public double LogEvidence => Sample.LogEvidence;

    /// <summary>For a model without free hyperparameters.</summary>
    public static HyperPosterior Empty(Peak peak) =>
        new(peak, new([], [], []), new([], [0], [1], peak.Mode.Value), [], [peak.Mode], [], 0);

    /// <summary>The density of each free hyperparameter: its coordinate's, unless that is a partial correlation.</summary>
    public CoordinateDensity[] Hyperparameters(Engine engine)
    {
        const int Block = 1024;
        HyperSpace space = engine.Problem.Space;
        int[] indirect = [.. Enumerable.Range(0, space.Dimension).Where(j => !space.IsDirect(j))];
        if (indirect.Length == 0)
            return Coordinates;

        // Each draw's value of such a hyperparameter, on the scale of its own transform.
        double[][] own = Lanewise.Zeros(indirect.Length, Sample.Count);
        void FillBlock(int block)
        {
            for (int i = block * Block; i < Math.Min(Sample.Count, (block + 1) * Block); i++)
            {
                double[] values = space.FreeValues(Lanewise.Point(Sample.Theta, i));
                for (int k = 0; k < indirect.Length; k++)
                    own[k][i] = space.TransformOf(indirect[k]).ToTheta(values[indirect[k]]);
            }
        }

        engine.Share((Sample.Count + Block - 1) / Block, FillBlock);
        CoordinateDensity[] densities = [.. Coordinates];
        engine.Share(indirect.Length, k =>
            densities[indirect[k]] = new(DensityEstimate.Of(own[k], Sample.Weights), space.TransformOf(indirect[k]))
        );
        return densities;
    }
}
