using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>
/// How far each prior moves the posterior, by power scaling (Kallioinen and others, 2024). Raise one prior π to a power α.
/// At α = 1 the posterior mean of any x has the slope Cov(x, log π), which to first order is what that prior adds to it.
/// </summary>
internal sealed class PriorShifts(Engine engine, HyperPosterior posterior, Mixture mixture)
{
    // In posterior sds.
    private const double Limit = 0.5;

    // Enough draws of θ for two digits.
    private const int MostDraws = 4096;

    private readonly Problem _problem = engine.Problem;
    private readonly HyperSpace _space = engine.Problem.Space;

    /// <summary>Only a default prior warns: the caller's own is meant to have its say.</summary>
    public IEnumerable<Diagnostic> Find()
    {
        HashSet<string> defaults = [.. _problem.Priors.Where(prior => prior.IsDefault).Select(prior => prior.Name)];
        Diagnostic Of(string name, double shift) =>
            new(DiagnosticKind.PriorShift, name, shift, Limit) { Warns = shift > Limit && defaults.Contains(name) };

        return
        [
            .. _problem.Fixed.Names.Select((name, i) => Of(name, OfCoefficient(i))),
            .. OfHyperparameters().Select((shift, j) => Of(_space.NameOf(j), shift)),
        ];
    }

    /// <summary>Each value less the mean, times the root of its weight, so that a dot product is a covariance.</summary>
    private static double[] Centred(double[] values, double[] weights)
    {
        double total = weights.Sum();
        double mean = values.Dot(weights) / total;
        return SmallMatrix.Vector(values.Length, i => (values[i] - mean) * Math.Sqrt(weights[i] / total));
    }

    /// <summary>With log π = −z²/2 and z about normal, nothing moves further than z itself does: by |E z| sd(z) of its sds.</summary>
    private double OfCoefficient(int i)
    {
        Peak peak = posterior.Peak;
        LatentGuess latent = peak.Mode.Start!;
        PriorScore score = _problem.Fixed.Scores[i];
        double[] slopes = _space.GradientInTheta(latent.Theta, Array.ConvertAll(latent.Slopes, score.Along));
        double variance = peak.Mode.ScoreVariances[i] + peak.Spread.Decrement(slopes);
        return Math.Abs(score.Along(latent.Mode) - score.Centre) * Math.Sqrt(variance);
    }

    /// <summary>The largest move of a hyperparameter, by the draws of θ, or of a coefficient, by the nodes.</summary>
    private double[] OfHyperparameters()
    {
        double[] weights = [.. posterior.Sample.Weights.Take(MostDraws)];
        double[][] values = new double[_space.Dimension][];
        double[][] logPriors = new double[_space.Dimension][];
        engine.Share(values.Length, j =>
        {
            double[] natural = posterior.Coordinates[j].SteadyValues(posterior.Sample.Theta[j].Take(MostDraws));
            values[j] = Centred(natural, weights);
            logPriors[j] = Centred(LogPriors(j, natural), weights);
        });

        Simd simd = engine.Plan.Backend.Simd;
        double[] sds = Array.ConvertAll(values, own => Math.Sqrt(simd.Dot(own, own)) + double.Epsilon);
        double OnHyperparameters(int j) =>
            values.Select((own, k) => Math.Abs(simd.Dot(own, logPriors[j])) / sds[k]).Max();

        Node[] nodes = mixture.Nodes;
        double[] nodeWeights = Array.ConvertAll(nodes, node => node.Weight);
        double[] StandardMeans(int i)
        {
            double sd = Mixture.Moments(nodes, i).Sd;
            return Centred(Array.ConvertAll(nodes, node => node.Mean[i] / sd), nodeWeights);
        }

        double[][] means = [.. _problem.Fixed.Names.Select((_, i) => StandardMeans(i))];
        double OnCoefficients(int j)
        {
            double[] natural = posterior.Coordinates[j].SteadyValues(nodes.Select(node => node.Theta[j]));
            double[] logPrior = Centred(LogPriors(j, natural), nodeWeights);
            return means.Select(own => Math.Abs(own.Dot(logPrior))).DefaultIfEmpty().Max();
        }

        return SmallMatrix.Vector(values.Length, j => Math.Max(OnHyperparameters(j), OnCoefficients(j)));
    }

    /// <summary>
    /// The prior's density against a flat one. That is flat on the natural scale or, for a positive parameter whose prior
    /// vanishes at zero as a range's does, on the logarithmic. A matrix's LKJ is a product of these.
    /// </summary>
    private double[] LogPriors(int j, double[] natural)
    {
        Prior prior = _space.All[_space.Free[j]].Prior;
        Transform transform = _space.TransformOf(j);
        double low = transform.Support.Low;
        bool isLogarithmic = transform.IsExponential && prior.LogDensity(low + 1e-9 * (natural.Min() - low)).Slope > 0;
        return Array.ConvertAll(natural, value =>
            prior.LogDensity(value).Value + (isLogarithmic ? Math.Log(value - low) : 0)
        );
    }
}
