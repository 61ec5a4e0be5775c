using System.Runtime.CompilerServices;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>
/// Weights that give some points the moments of the posterior of θ. With φ a vector of functions whose posterior means are
/// zero, they minimise |Σ weight · φ(point)|², among weights that are not negative and sum to one.
/// </summary>
/// <param name="products">φ(a)ᵀφ(b) for each two points, with a little more on the diagonal to spread the weight.</param>
/// <param name="engine">The back end.</param>
internal sealed class MomentMatching(double[,] products, Engine engine)
{
    // Beside the means, how much a covariance counts, a coordinate's own powers, and its hyperparameter's.
    private const double OfCovariance = 0.3;
    private static readonly double[] OfPowers = [0, 0, 0.08, 0.02];
    private static readonly double[] OfNaturalPowers = [0.5, 0.15];

    // Under a heavier tail, a hyperparameter's own powers rest on values that no point reaches.
    private const double HeaviestTail = 0.75;

    // How much a step counts, and the normal scores at which steps are put.
    private const double OfSteps = 0.5;
    private static readonly double[] StepScores = [0, 0.8, 1.6];

    // The penalty on a point's squared weight, and how fast its logarithm grows with the point's depth.
    private const double Spreading = 1e-3;
    private const double SpreadingGrowth = 0.7;

    private const int MostRounds = 30;

    /// <summary>The functions are polynomials in the surrogate's coordinates, in which the latent moments are smoothest too.</summary>
    public static MomentMatching Of(SurfacePoint[] points, HyperPosterior posterior, Engine engine)
    {
        WeightedSample sample = posterior.Sample;
        int dimension = sample.Theta.Length;
        double[][] thetas = Lanewise.ByCoordinate([.. points.Select(point => point.Theta)], dimension);
        double[][] atPoints = posterior.Trend.Warped(thetas, 0, thetas[0].Length);
        double[][] atDraws = posterior.Trend.Warped(sample.Theta, 0, sample.Count);

        var own = new List<double[]>[dimension];
        void FindOwnPowers(int j)
        {
            own[j] = [.. Powers(atDraws[j], atPoints[j], sample.Weights, OfPowers)];
            own[j].AddRange(Steps(sample.Theta[j], thetas[j], sample.Weights, posterior.Coordinates[j].Curve));
            CoordinateDensity density = posterior.Coordinates[j];
            if (!density.Transform.IsExponential || density.TailWeight > HeaviestTail)
                return;
            double[] natural = Natural(sample.Theta[j], density);
            own[j].AddRange(Powers(natural, Natural(thetas[j], density), sample.Weights, OfNaturalPowers));
        }

        engine.Share(dimension, FindOwnPowers);
        double[][] functions = [.. own.SelectMany(powers => powers)];
        double[][] powersAt = [.. points.Select((_, a) => Lanewise.Point(functions, a))];
        Whitening whitening = Whitening.Of(atDraws, sample.Weights, engine);
        double[][] z = [.. points.Select((_, a) => whitening.Standardise(Lanewise.Point(atPoints, a)))];
        double[] squares = Array.ConvertAll(z, point => point.Dot(point));
        double top = points.Max(point => point.Value);

        double Product(int a, int b)
        {
            // The entries of zzᵀ − I at two points have the inner product (z·z′)² − |z|² − |z′|² + d.
            double linear = z[a].Dot(z[b]);
            double quadratic = linear * linear - squares[a] - squares[b] + dimension;
            double depth = Math.Max(0, top - points[a].Value - dimension / 2.0);
            double spreading = a == b ? Spreading * Math.Exp(SpreadingGrowth * depth / Math.Sqrt(dimension)) : 0;
            return linear + OfCovariance * OfCovariance * quadratic + powersAt[a].Dot(powersAt[b]) + spreading;
        }

        return new(SmallMatrix.Of(points.Length, (a, b) => b > a ? 0 : Product(a, b)), engine);
    }

    /// <summary>A weight for every point, which is zero but for some of those given.</summary>
    public double[] Weights(int[] allowed)
    {
        // Points whose weight is negative are dropped, and those that would then lower the sum of squares are taken back.
        int[] active = [.. allowed.Order()];
        for (int round = 0; ; round++)
        {
            double[] weights = Unconstrained(active);
            int[] positive = [.. active.Where(a => weights[a] > 0)];
            if (positive.Length < active.Length)
            {
                active = positive;
                continue;
            }

            double level = Slope(active[0], active, weights);
            int[] wanted = [.. allowed.Except(active).Where(a => Slope(a, active, weights) < 0.9 * level)];
            if (wanted.Length == 0 || round >= MostRounds)
                return weights;
            int most = 1 + active.Length / 10;
            active = [.. active.Concat(wanted.OrderBy(a => Slope(a, active, weights)).Take(most)).Order()];
        }
    }

    private static double[] Natural(double[] thetas, CoordinateDensity density) =>
        Array.ConvertAll(thetas, density.Transform.ValueAt);

    /// <summary>Powers of a standardised quantity at the points, each less its posterior mean and times its importance.</summary>
    private static IEnumerable<double[]> Powers(
        double[] atDraws,
        double[] atPoints,
        double[] weights,
        double[] importance
    )
    {
        double mean = weights.Dot(atDraws);
        double[] central = new double[importance.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            double term = weights[i];
            for (int k = 0; k < central.Length && weights[i] > 0; k++)
            {
                term *= atDraws[i] - mean;
                central[k] += term;
            }
        }

        double sd = Math.Sqrt(central[1]) + double.Epsilon;
        double[] Power(int k) =>
            Array.ConvertAll(atPoints, value =>
                importance[k] * (Math.Pow(value - mean, k + 1) - central[k]) / Math.Pow(sd, k + 1)
            );
        return Enumerable.Range(0, importance.Length).Where(k => importance[k] > 0).Select(Power);
    }

    /// <summary>
    /// Smooth steps at some quantiles of a coordinate, each less its posterior mean. A latent value's tail probability
    /// rises like that with its sd, and no low power follows it.
    /// </summary>
    private static IEnumerable<double[]> Steps(double[] atDraws, double[] atPoints, double[] weights, LogCurve density)
    {
        double[] StepAt(double score)
        {
            double middle = density.Quantile(Normal.CDF(0, 1, score));
            double width = density.Quantile(Normal.CDF(0, 1, score + 1)) - middle;
            double mean = MeanOfStep(atDraws, weights, middle, width);
            return Array.ConvertAll(atPoints, theta => OfSteps * (Step((theta - middle) / width) - mean));
        }

        return StepScores.Select(StepAt);
    }

    [MethodImpl(Hot)]
    private static double MeanOfStep(double[] thetas, double[] weights, double middle, double width)
    {
        double mean = 0;
        for (int i = 0; i < thetas.Length; i++)
            mean += weights[i] * Step((thetas[i] - middle) / width);
        return mean;
    }

    private static double Step(double u) => u / Math.Sqrt(1 + u * u);

    private double Entry(int a, int b) => products[Math.Max(a, b), Math.Min(a, b)];

    private double Slope(int a, int[] active, double[] weights) => active.Sum(b => Entry(a, b) * weights[b]);

    /// <summary>With G the products, the weights of any sign are G⁻¹1, scaled to sum to one.</summary>
    private double[] Unconstrained(int[] active)
    {
        int count = active.Length;
        double[] matrix = new double[count * count];
        for (int b = 0; b < count; b++)
        {
            for (int a = b; a < count; a++)
                matrix[b * count + a] = products[active[a], active[b]];
        }

        using IDisposable? confined = engine.Plan.Backend.Confine();
        double[] solution = DenseSystem.Of(count, matrix, engine.Plan.Backend).Solve([.. active.Select(_ => 1.0)]);
        double total = solution.Sum();
        double[] weights = new double[products.Size()];
        for (int a = 0; a < count; a++)
            weights[active[a]] = solution[a] / total;
        return weights;
    }
}
