using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>Every observation of a fit under a sample of posterior draws. Results come response by response.</summary>
internal sealed class ObservedDraws(FittedModel fitted, ObservedDraws.Part[] parts, FieldDraw mean, long seed)
{
    // Each needs a simulated response for every row, and so many leave a probability within 0.016.
    private const int MostPitDraws = 1000;

    private delegate IEnumerable<T> OfBlock<T>(Part part, int block);

    public static ObservedDraws Sample(FittedModel fitted, int count, long seed, CancellationToken cancellation)
    {
        ObservedRows[] responses = ObservedRows.Of(fitted);
        var sampler = new Sampler(fitted);
        FieldDraw[] draws = sampler.Fields(count, seed, (draw, _) => draw, fitted.Problem.Size, cancellation);
        var mean = new FieldDraw(
            Average([.. draws.Select(draw => draw.Latent)]),
            Average([.. draws.Select(draw => draw.Hyperparameters)])
        );
        Part[] parts = [.. responses.Select(rows => new Part(rows, Array.ConvertAll(draws, rows.Prepare)))];
        return new(fitted, parts, mean, seed);
    }

    public PointwiseScore[] Scores(CancellationToken cancellation) =>
        ForEach((part, block) => part.Rows.LogLikelihoods(block, part.Draws).Select(PointwiseScore.Of), cancellation);

    /// <summary>The log likelihoods at the draws' mean.</summary>
    public double[] AtMean(CancellationToken cancellation) => ForEach(LogLikelihoodsAtMean, cancellation);

    /// <summary>The leave-one-out probability integral transforms, each drawn from within its step.</summary>
    public double[] Pit(CancellationToken cancellation)
    {
        PitStep[] steps = ForEach(PitSteps, cancellation);
        return SmallMatrix.Vector(steps.Length, observation =>
        {
            // The complements keep these streams apart from those of the draws, and of the simulated responses.
            double share = new RandomStream(~seed, ~observation).NextUniform();
            return double.Lerp(steps[observation].Below, steps[observation].UpTo, share);
        });
    }

    private static double[] Average(double[][] draws) =>
        SmallMatrix.Vector(draws[0].Length, i => draws.Average(draw => draw[i]));

    private IEnumerable<double> LogLikelihoodsAtMean(Part part, int block)
    {
        double[][] byRow = part.Rows.LogLikelihoods(block, [part.Rows.Prepare(mean)]);
        return byRow.Select(byDraw => byDraw[0]);
    }

    private IEnumerable<PitStep> PitSteps(Part part, int block)
    {
        ObservedRows rows = part.Rows;
        FieldDraw[] draws = [.. part.Draws.Take(MostPitDraws)];
        var scratch = new BlockScratch(fitted.Options.ResolvedBackend);
        var stream = new RandomStream(~seed, block);
        Func<int, RandomStream, double>[] simulators = [.. draws.Select(draw => rows.Simulator(block, draw, scratch))];
        foreach ((int i, double[] logLikelihoods) in rows.LogLikelihoods(block, draws).Index())
        {
            double[] simulated = Array.ConvertAll(simulators, simulate => simulate(i, stream));
            int observation = rows.FirstRows[block * RowOrder.BlockRows + i];
            yield return PitStep.Of(rows.Likelihood.Interval(observation), simulated, logLikelihoods);
        }
    }

    /// <summary>A result for every observation, from those for each block of merged rows.</summary>
    private T[] ForEach<T>(OfBlock<T> ofBlock, CancellationToken cancellation)
    {
        var results = new List<T>();
        foreach (Part part in parts)
        {
            RowOrder order = part.Rows.Order;
            var merged = new T[order.Rows];
            Workers.For(order.Blocks, fitted.Options.ResolvedThreads, (block, _) =>
            {
                cancellation.ThrowIfCancellationRequested();
                ofBlock(part, block).ToArray().CopyTo(merged, block * RowOrder.BlockRows);
            });
            foreach (int row in order.Target)
                results.Add(merged[row]);
        }

        return [.. results];
    }

    /// <summary>One response, with the draws prepared for it.</summary>
    internal sealed record Part(ObservedRows Rows, FieldDraw[] Draws);

    /// <summary>The leave-one-out probabilities of a response below the observed one, and up to it.</summary>
    private readonly record struct PitStep(double Below, double UpTo)
    {
        public static PitStep Of(
            (double Lower, double Upper, double Entry) observed,
            double[] simulated,
            double[] logLikelihoods
        )
        {
            // Leaving a row out weighs each draw by 1 / p(y | draw).
            double[] logWeights = Array.ConvertAll(logLikelihoods, value => -value);
            ParetoSmoothing.Smooth(logWeights);

            // A response that ends before its entry time could not have been seen.
            double seen = 0;
            double below = 0;
            double upTo = 0;
            for (int s = 0; s < simulated.Length; s++)
            {
                double weight = simulated[s] > observed.Entry ? Math.Exp(logWeights[s]) : 0;
                seen += weight;
                below += simulated[s] < observed.Lower ? weight : 0;
                upTo += simulated[s] <= observed.Upper ? weight : 0;
            }

            // Weights that could not be normalised leave the whole range open.
            return seen is > 0 and < 2 ? new(below / seen, upTo / seen) : new(0, 1);
        }
    }
}
