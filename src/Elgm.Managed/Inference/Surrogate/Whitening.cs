using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The map z = L⁻¹(x − mean), which gives some weighted points a mean of zero and a covariance of I.</summary>
/// <param name="Mean">Their mean.</param>
/// <param name="Root">The L with LLᵀ their covariance.</param>
internal sealed record Whitening(double[] Mean, double[,] Root)
{
    /// <summary>From points that are given by coordinate, and weights that sum to one.</summary>
    public static Whitening Of(double[][] x, double[] weights, Engine engine)
    {
        // This keeps the covariance positive definite when few points have any weight.
        const double Ridge = 1e-8;

        Simd simd = engine.Plan.Backend.Simd;
        double[] mean = Array.ConvertAll(x, values => simd.Dot(weights, values));
        double[,] covariance = new double[x.Length, x.Length];
        void FillRow(int j)
        {
            double[] weighted = SmallMatrix.Vector(weights.Length, i => weights[i] * (x[j][i] - mean[j]));
            for (int k = 0; k <= j; k++)
                covariance[j, k] = simd.Dot(weighted, x[k]);
            covariance[j, j] += Ridge;
        }

        engine.Share(x.Length, FillRow);
        return new(mean, covariance.Root() ?? SmallMatrix.Identity(x.Length));
    }

    public double[] Standardise(double[] x)
    {
        double[] z = x.Plus(-1, Mean);
        for (int j = 0; j < z.Length; j++)
        {
            for (int k = 0; k < j; k++)
                z[j] -= Root[j, k] * z[k];
            z[j] /= Root[j, j];
        }

        return z;
    }

    /// <summary>The same for many points, which are given by coordinate.</summary>
    public double[][] StandardiseAll(double[][] x, Simd simd)
    {
        double[][] z = new double[x.Length][];
        for (int j = 0; j < z.Length; j++)
        {
            z[j] = new double[x[j].Length];
            Array.Fill(z[j], -Mean[j]);
            simd.AddScaled(1, x[j], z[j]);
            for (int k = 0; k < j; k++)
                simd.AddScaled(-Root[j, k], z[k], z[j]);
            simd.Scale(1 / Root[j, j], z[j]);
        }

        return z;
    }

    /// <summary>The inverse of <see cref="Standardise"/>.</summary>
    public double[] Restore(double[] z) => Mean.Plus(1, Root.Times(z));
}
