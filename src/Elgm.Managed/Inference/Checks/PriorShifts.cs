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
        double[][] atDraws = new double[_space.Dimension][];
        engine.Share(atDraws.Length, j =>
            atDraws[j] = posterior.Coordinates[j].SteadyValues(posterior.Sample.Theta[j].Take(MostDraws))
        );
        double[] Standardised(double[] values)
        {
            double[] centred = Centred(values, weights);
            double sd = Math.Sqrt(centred.Dot(centred)) + double.Epsilon;
            return Array.ConvertAll(centred, value => value / sd);
        }

        Node[] nodes = mixture.Nodes;
        double[] nodeWeights = Array.ConvertAll(nodes, node => node.Weight);
        double[] StandardisedMeans(int i)
        {
            double sd = Mixture.Moments(nodes, i).Sd;
            return Centred(Array.ConvertAll(nodes, node => node.Mean[i] / sd), nodeWeights);
        }

        double[][] hyperparameters = Array.ConvertAll(atDraws, Standardised);
        double[][] coefficients = [.. _problem.Fixed.Names.Select((_, i) => StandardisedMeans(i))];
        double Shift(int j, Func<double, double> logPrior)
        {
            double[] atNodes = posterior.Coordinates[j].SteadyValues(nodes.Select(node => node.Theta[j]));
            return Math.Max(
                LargestCovariance(hyperparameters, Centred(Array.ConvertAll(atDraws[j], logPrior.Invoke), weights)),
                LargestCovariance(coefficients, Centred(Array.ConvertAll(atNodes, logPrior.Invoke), nodeWeights))
            );
        }

        double[] shifts = new double[atDraws.Length];
        engine.Share(shifts.Length, j =>
            shifts[j] = LogPriors(j, atDraws[j].Min()).Min(logPrior => Shift(j, logPrior))
        );
        return shifts;
    }

    private double LargestCovariance(double[][] each, double[] other) =>
        each.Select(own => Math.Abs(engine.Plan.Backend.Simd.Dot(own, other))).DefaultIfEmpty().Max();

    /// <summary>
    /// The prior's log density against each flat prior that it could be likened to: flat on the natural scale and, if it
    /// vanishes at zero as a range's does, on the logarithmic. A matrix's LKJ is a product of these.
    /// </summary>
    private IEnumerable<Func<double, double>> LogPriors(int j, double least)
    {
        Prior prior = _space.All[_space.Free[j]].Prior;
        yield return value => prior.LogDensity(value).Value;

        Transform transform = _space.TransformOf(j);
        double low = transform.Support.Low;
        if (transform.IsExponential && prior.LogDensity(low + 1e-9 * (least - low)).Slope > 0)
            yield return value => prior.LogDensity(value).Value + Math.Log(value - low);
    }
}
