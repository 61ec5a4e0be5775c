using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>
/// Equally likely boxes from which θ is drawn: a Latin hypercube in the coordinates' cumulative probabilities. So each
/// coordinate's draws have its density exactly, and the draws in one box can share a factorisation.
/// </summary>
/// <param name="Ranks">For each box, its place among the others along each coordinate.</param>
internal sealed record DrawCells(int[][] Ranks)
{
    // There are as many boxes as this much work allows, between the fewest that show a covariance and the most that show at all.
    private const double Work = 4e6;
    private const int Fewest = 12;
    private const int Most = 256;
    private const int MoreEachDimension = 4;

    // Ranking disturbs the correlations a little, and so they are set this many times.
    private const int Rounds = 3;

    /// <summary>Takes some of the posterior's draws, and ranks them to have the correlations of all. Null without hyperparameters.</summary>
    public static DrawCells? Of(HyperPosterior posterior, Engine engine)
    {
        WeightedSample sample = posterior.Sample;
        int dimension = sample.Theta.Length;
        if (dimension == 0)
            return null;

        int count = (int)Math.Clamp(Work / engine.Problem.Work, Fewest, Most) + MoreEachDimension * dimension;
        double[][] scores = new double[dimension][];
        engine.Share(dimension, j =>
            scores[j] = QuantileMap.Of(posterior.Coordinates[j].Curve, engine.Problem.Space, j).Scores(sample.Theta[j])
        );

        int[] chosen = sample.Stratified(count);
        double[][] few = Array.ConvertAll(scores, values => Array.ConvertAll(chosen, draw => values[draw]));
        Whitening ofAll = Whitening.Of(scores, sample.Weights, engine);
        double[] evenScores = SmallMatrix.Vector(count, rank => Normal.InvCDF(0, 1, (rank + 0.5) / count));
        int[][] ranks = [];
        for (int round = 0; round < Rounds; round++)
        {
            ranks = RanksLike(ofAll, few, engine);
            few = Array.ConvertAll(ranks, own => Array.ConvertAll(own, rank => evenScores[rank]));
        }

        return new([.. chosen.Select((_, box) => Array.ConvertAll(ranks, own => own[box]))]);
    }

    /// <summary>The θ that lies at some share of the way across a box in each coordinate.</summary>
    public double[] Within(int box, CoordinateDensity[] densities, Func<double> share) =>
        SmallMatrix.Vector(densities.Length, j =>
            densities[j].Curve.Quantile((Ranks[box][j] + share()) / Ranks.Length)
        );

    /// <summary>Each coordinate's ranks, once some points are given a wanted covariance (Iman and Conover, 1982).</summary>
    private static int[][] RanksLike(Whitening wanted, double[][] byCoordinate, Engine engine)
    {
        int count = byCoordinate[0].Length;
        Whitening own = Whitening.Of(byCoordinate, SmallMatrix.Vector(count, _ => 1.0 / count), engine);
        double[] Adjusted(int k) => wanted.Restore(own.Standardise(Lanewise.Point(byCoordinate, k)));

        double[][] adjusted = [.. Enumerable.Range(0, count).Select(Adjusted)];
        int[] RanksAlong(int j) => Permutation.Invert([.. Enumerable.Range(0, count).OrderBy(k => adjusted[k][j])]);
        return [.. Enumerable.Range(0, byCoordinate.Length).Select(RanksAlong)];
    }
}
