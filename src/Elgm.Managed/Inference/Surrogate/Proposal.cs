using System.Runtime.CompilerServices;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// A distribution of θ that is near the posterior and easy to draw from: correlated normal scores z = mean + Lε, each sent
/// through its coordinate's quantile function. Some of the ε's are widened, so that the draws reach far into the tails.
/// </summary>
/// <param name="Quantiles">Each coordinate's map from z to θ.</param>
/// <param name="Mean">The mean of z.</param>
/// <param name="Spread">L.</param>
internal sealed record Proposal(QuantileMap[] Quantiles, double[] Mean, Ellipsoid Spread)
{
    // One mirrored pair of draws in so many is widened.
    private const int WidenedEvery = 4;

    private int Dimension => Quantiles.Length;

    /// <summary>The factor on their sd. In more dimensions a smaller one already parts them from the others.</summary>
    private double Widening => 1 + 1.5 / Math.Sqrt(Dimension);

    /// <summary>The normal distribution that fits a peak.</summary>
    public static Proposal About(Peak peak, HyperSpace space)
    {
        double[] sd = peak.Deviations;
        double[,] covariance = peak.Spread.Covariance();
        return new(
            [.. sd.Select((own, j) => QuantileMap.Of(z => peak.Mode.Theta[j] + own * z, space, j))],
            new double[sd.Length],
            Ellipsoid.Of(
                SmallMatrix.Of(sd.Length, (i, j) => covariance[i, j] / (sd[i] * sd[j]) + (i == j ? 1e-10 : 0))
            )!
        );
    }

    /// <summary>The one that has a weighted sample's marginals, and the covariance of its normal scores.</summary>
    public static Proposal Fitted(WeightedSample sample, LogCurve[] marginals, HyperSpace space, Engine engine)
    {
        int dimension = marginals.Length;
        Simd simd = engine.Plan.Backend.Simd;
        var maps = new QuantileMap[dimension];
        double[][] scores = new double[dimension][];
        double[] mean = new double[dimension];
        double[] roots = Array.ConvertAll(sample.Weights, Math.Sqrt);
        void Score(int j)
        {
            maps[j] = QuantileMap.Of(marginals[j], space, j);
            scores[j] = maps[j].Scores(sample.Theta[j]);
            mean[j] = simd.Dot(scores[j], sample.Weights);
            for (int i = 0; i < roots.Length; i++)
                scores[j][i] = (scores[j][i] - mean[j]) * roots[i];
        }

        engine.Share(dimension, Score);

        // Imaginary independent draws keep the covariance sound when few of the real ones have any weight.
        double imaginary = 1 / (1 + sample.EffectiveSize / dimension);
        double Covariance(int i, int j) =>
            j > i ? 0 : (1 - imaginary) * simd.Dot(scores[i], scores[j]) + (i == j ? imaginary : 0);
        return new(maps, mean, Ellipsoid.Of(SmallMatrix.Of(dimension, Covariance))!);
    }

    /// <summary>Evenly spread draws, with log π(θ) − log q(θ) for each, q being this distribution's density.</summary>
    public (double[][] Theta, double[] LogRatios) Draw(int count, EvenNormals normals, Engine engine)
    {
        double[][] epsilon = normals.First(count);
        double[] scales = SmallMatrix.Vector(count, i => i / 2 % WidenedEvery == 0 ? Widening : 1);
        double[][] theta = Lanewise.Zeros(Dimension, count);
        double[] logRatios = new double[count];

        const int Block = 1024;
        void DrawBlock(int block)
        {
            Range own = (block * Block)..Math.Min(count, (block + 1) * Block);
            Fill(epsilon, scales, own, theta, logRatios, engine.Plan.Backend.Simd);
        }

        engine.Share((count + Block - 1) / Block, DrawBlock);
        return (theta, logRatios);
    }

    [MethodImpl(Hot)]
    private void Fill(double[][] epsilon, double[] scales, Range own, double[][] theta, double[] logRatios, Simd simd)
    {
        ReadOnlySpan<double> scale = scales.AsSpan(own);
        Span<double> ratios = logRatios.AsSpan(own);
        double[] squares = new double[scale.Length];
        for (int j = 0; j < Dimension; j++)
        {
            Span<double> z = theta[j].AsSpan(own);
            for (int a = 0; a <= j; a++)
                simd.AddScaled(Spread.Axes[a][j], epsilon[a].AsSpan(own), z);
            for (int i = 0; i < z.Length; i++)
                z[i] = Mean[j] + scale[i] * z[i];
            Quantiles[j].Apply(z, ratios);
            simd.AddProduct(epsilon[j].AsSpan(own), epsilon[j].AsSpan(own), squares);
        }

        // The density of z mixes the plain normal with the widened one.
        double constant = Spread.LogVolume + Dimension * Math.Log(Math.Tau) / 2;
        double logPlainShare = Math.Log(1 - 1.0 / WidenedEvery);
        double logWideShare = -Math.Log(WidenedEvery) - Dimension * Math.Log(Widening);
        double narrowing = 1 / (Widening * Widening);
        for (int i = 0; i < ratios.Length; i++)
        {
            double energy = scale[i] * scale[i] * squares[i] / 2;
            double wide = logWideShare - energy * narrowing;
            ratios[i] += constant - wide - Math.Log(1 + Math.Exp(logPlainShare - energy - wide));
        }
    }
}
