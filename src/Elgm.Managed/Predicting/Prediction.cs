using Elgm.Likelihoods;
using Elgm.Models;
using Elgm.Predicting;
using Elgm.Quadrature;
using Elgm.Results;
using Elgm.Runtime;

namespace Elgm;

/// <summary>What a prediction is of.</summary>
public enum PredictionScale
{
    /// <summary>The predictor η, with its offset.</summary>
    Link,

    /// <summary>
    /// The response's mean g⁻¹(η), without the noise of a single observation: a probability for a binomial, a cell's
    /// rate for an aggregated model, and the relative risk or odds for a Cox or conditional logit model.
    /// </summary>
    Response,
}

/// <summary>The posterior at new rows, mixed over the hyperparameters. Each result is computed when it is first asked for.</summary>
public sealed class Prediction
{
    private static readonly GaussHermite Rule = new(31);

    private readonly FittedModel _fitted;
    private readonly NewPredictor[] _parts;
    private readonly Link _link;
    private readonly Lock _gate = new();
    private RowMixtures? _mixtures;

    internal Prediction(FittedModel fitted, IReadOnlyList<Predictor> given, int? rows, PredictionScale scale, string predictor)
    {
        ModelStructure model = fitted.Model.Structure;
        Family family = model.Likelihood.Family;
        Predictor[] ordered = ModelStructure.InOrder(family, given);
        int[] lengths = [.. ordered.SelectMany(own => own.Terms).Select(term => term.Rows).Append(rows).OfType<int>().Distinct()];
        Rows = lengths.Length <= 1 ? lengths.FirstOrDefault(1) : throw new InputException($"the new terms differ in length: {lengths[0]} and {lengths[1]} rows");
        int index = Array.FindIndex(ordered, own => own.Name == predictor);
        if (index < 0)
            throw new InputException($"the model has no predictor '{predictor}'; {Wording.Suggest(predictor, family.FurtherPredictors)}");
        if (index > 0 && scale == PredictionScale.Response && !family.IsZeroInflated)
            throw new InputException($"the predictor '{predictor}' has no response scale; ask for the link scale");

        int[] wanted = index == 0 && scale == PredictionScale.Response && family.IsZeroInflated ? [0, 1] : [index];
        (_fitted, _parts) = (fitted, [.. wanted.Select(p => new NewPredictor(model.Predictors[p], ordered[p], fitted.Problem, p))]);
        _link = scale == PredictionScale.Link ? Link.Identity : index == 0 ? family.Link : Link.Logit;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>Each row's mean, sd and quantiles.</summary>
    public Summary[] Summarize(CancellationToken cancellationToken = default) => ForEachRow(mixture =>
    {
        (double mean, double sd) = _link == Link.Identity ? mixture.Moments : NormalMixture.MomentsOf([.. mixture.Parts.Select(Transform)]);
        return new Summary(mean, sd, _link.ToMean(mixture.Quantile(0.025)), _link.ToMean(mixture.Quantile(0.5)), _link.ToMean(mixture.Quantile(0.975)));
    }, cancellationToken);

    /// <summary>Each row's probability of being above a threshold.</summary>
    public double[] Exceedance(double threshold, CancellationToken cancellationToken = default)
    {
        if (double.IsNaN(threshold))
            throw new InputException("the threshold is not a number");
        double limit = _link.ToPredictor(_link == Link.Identity ? threshold : Math.Clamp(threshold, 0, _link == Link.Log ? double.PositiveInfinity : 1));
        return ForEachRow(mixture => mixture.Tail(limit, -1), cancellationToken);
    }

    /// <summary>Draws that are joint over the rows: an array of every row's value for each draw.</summary>
    /// <exception cref="InputException">The count is not positive, or the draws would not fit in memory.</exception>
    public double[][] Sample(int count, long seed = 0, CancellationToken cancellationToken = default)
    {
        PredictorSum[] sums = [.. _parts.Select(part => Sum(part))];
        return new Sampler(_fitted.Problem, _fitted.Approximation, _fitted.Options).Draw(count, seed, Rows, node =>
        {
            DrawFinisher[] finishers = [.. sums.Select(sum => sum.Finisher(_fitted.Problem.Space.Values(node.Theta)))];
            return (latent, stream) =>
            {
                double[][] eta = [.. finishers.Select(finish => finish(latent, stream))];
                return [.. eta[0].Select((value, row) => _link.ToMean(eta.Length == 1 ? value : value - Real.Softplus(eta[1][row]).Value))];
            };
        }, cancellationToken);
    }

    private PredictorSum Sum(params NewPredictor[] parts) => new(Rows, parts, _fitted.Options.ResolvedBackend);

    /// <summary>The moments of g⁻¹ of one normal component.</summary>
    private (double, double, double) Transform((double Weight, double Mean, double Sd) part)
    {
        if (_link == Link.Log)
        {
            double variance = part.Sd * part.Sd, lognormal = Math.Exp(part.Mean + variance / 2);
            return (part.Weight, lognormal, lognormal * Math.Sqrt(2 * Math.Exp(variance / 2) * Math.Sinh(variance / 2)));
        }

        (double mean, double sd) = NormalMixture.MomentsOf([.. Rule.Nodes.Select((z, q) => (Math.Exp(Rule.LogWeights[q]), _link.ToMean(part.Mean + part.Sd * z), 0.0))]);
        return (part.Weight, mean, sd);
    }

    private T[] ForEachRow<T>(Func<NormalMixture, T> compute, CancellationToken cancellation)
    {
        RowMixtures mixtures;
        lock (_gate)
            mixtures = _mixtures ??= new(_fitted, _parts.Length == 1 ? [Sum(_parts)] : [Sum(_parts[0]), Sum(_parts[1]), Sum(_parts)], Rows, cancellation);
        var results = new T[Rows];
        Workers.For(Rows, _fitted.Options.ResolvedThreads, (row, _) =>
        {
            cancellation.ThrowIfCancellationRequested();
            results[row] = compute(mixtures[row]);
        });
        return results;
    }
}

/// <summary>A model with everything that its fit computed.</summary>
internal sealed record FittedModel(Model Model, Inference.Problem Problem, Inference.Approximation Approximation, FitOptions Options);
