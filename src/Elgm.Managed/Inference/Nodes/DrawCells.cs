using Elgm.Numerics;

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

    /// <summary>Takes some of the posterior's draws, and adjusts their normal scores to have the correlations of all (Iman and Conover, 1982). Null without hyperparameters.</summary>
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

        int[] chosen = sample.Resample(count);
        double[][] few = Array.ConvertAll(scores, values => Array.ConvertAll(chosen, draw => values[draw]));
        Whitening ofAll = Whitening.Of(scores, sample.Weights, engine);
        Whitening ofFew = Whitening.Of(few, [.. chosen.Select(_ => 1.0 / count)], engine);
        double[][] adjusted = [.. chosen.Select((_, k) => ofAll.Restore(ofFew.Standardise(Lanewise.Point(few, k))))];

        int[][] ranks = [.. chosen.Select(_ => new int[dimension])];
        for (int j = 0; j < dimension; j++)
        {
            foreach ((int rank, int box) in Enumerable.Range(0, count).OrderBy(box => adjusted[box][j]).Index())
                ranks[box][j] = rank;
        }

        return new(ranks);
    }

    /// <summary>The θ that lies at some share of the way across a box in each coordinate.</summary>
    public double[] Within(int box, CoordinateDensity[] densities, Func<double> share) =>
        SmallMatrix.Vector(densities.Length, j =>
            densities[j].Curve.Quantile((Ranks[box][j] + share()) / Ranks.Length)
        );
}
