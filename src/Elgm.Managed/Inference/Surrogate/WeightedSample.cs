using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>Draws of θ from a <see cref="Proposal"/>, weighted to stand for a surrogate's posterior.</summary>
/// <param name="Theta">The draws, by coordinate.</param>
/// <param name="LogRatios">For each, the log of the prior over the proposal's density.</param>
/// <param name="Weights">They sum to one.</param>
/// <param name="LogEvidence">The log of their mean before that: log p(y).</param>
internal sealed record WeightedSample(double[][] Theta, double[] LogRatios, double[] Weights, double LogEvidence)
{
    public int Count => Weights.Length;

    /// <summary>How many equally weighted draws they are worth.</summary>
    public double EffectiveSize => 1 / Weights.Dot(Weights);

    public static WeightedSample Of(double[][] theta, double[] logRatios, Surrogate surrogate, Engine engine)
    {
        double[] weights = surrogate.At(theta, engine);
        engine.Plan.Backend.Simd.AddScaled(1, logRatios, weights);
        double logTotal = LogWeights.Normalise(weights);
        if (!double.IsFinite(logTotal))
            throw new FitException("the posterior of the hyperparameters is not finite");
        return new(theta, logRatios, weights, logTotal - Math.Log(weights.Length));
    }

    /// <summary>The same draws under another surrogate.</summary>
    public WeightedSample Under(Surrogate surrogate, Engine engine) => Of(Theta, LogRatios, surrogate, engine);

    /// <summary>The same draws with each weight multiplied by a factor.</summary>
    public WeightedSample Times(Func<int, double> factor) =>
        WithWeights(SmallMatrix.Vector(Count, i => Weights[i] * factor(i)));

    /// <summary>With the weights raised to the highest power of ½ or so that leaves them worth some number of draws.</summary>
    public WeightedSample Tempered(double draws)
    {
        WeightedSample tempered = this;
        for (int tries = 0; tries < 20 && tempered.EffectiveSize < draws; tries++)
            tempered = WithWeights(Array.ConvertAll(tempered.Weights, weight => Math.Pow(weight, 0.7)));
        return tempered;
    }

    /// <summary>The density of each coordinate.</summary>
    public LogCurve[] Marginals(Engine engine)
    {
        var curves = new LogCurve[Theta.Length];
        engine.Share(curves.Length, j => curves[j] = DensityEstimate.Of(Theta[j], Weights));
        return curves;
    }

    /// <summary>Some of the draws, at evenly spaced ranks of their cumulative weight. A heavy one may come twice.</summary>
    public int[] Resample(int count)
    {
        int[] chosen = new int[count];
        double passed = Weights[0];
        int draw = 0;
        for (int k = 0; k < count; k++)
        {
            while (passed < (k + 0.5) / count && draw < Count - 1)
                passed += Weights[++draw];
            chosen[k] = draw;
        }

        return chosen;
    }

    /// <summary>One draw from each of some equally likely parts, made by splitting along each coordinate in turn.</summary>
    public int[] Stratified(int count)
    {
        const int DrawsEachPart = 16;
        int[] Split(int[] draws, int parts, int depth)
        {
            int[] sorted = [.. draws.OrderBy(draw => Theta[depth % Theta.Length][draw])];
            if (parts == 1)
                return [sorted[sorted.Length / 2]];

            int lower = parts / 2;
            int cut = DrawsEachPart * lower;
            return [.. Split(sorted[..cut], lower, depth + 1), .. Split(sorted[cut..], parts - lower, depth + 1)];
        }

        return Split(Resample(DrawsEachPart * count), count, 0);
    }

    private WeightedSample WithWeights(double[] weights)
    {
        double total = weights.Sum();
        return this with { Weights = Array.ConvertAll(weights, weight => weight / total) };
    }
}
