using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;
using Elgm.Posteriors;

namespace Elgm;

/// <summary>What a prediction is of.</summary>
public enum PredictionScale
{
    /// <summary>The predictor η, with its offset.</summary>
    Link,

    /// <summary>
    /// The response's mean, without the noise of a single observation: a probability for a binomial or a level, a cell's
    /// rate for an aggregated model, and the relative risk or odds for a Cox or conditional logit model.
    /// </summary>
    Response,
}

/// <summary>The posterior at new rows, mixed over the hyperparameters. Each result is computed when it is first asked for.</summary>
public sealed class Prediction
{
    // A mean that depends on several predictors, or on θ, is summarised from so many draws, which leave 0.016 of an sd.
    private const int SummaryDraws = 4000;

    private readonly FittedModel _fitted;
    private readonly Likelihood _likelihood;
    private readonly NewRows _rows;
    private readonly Lock _gate = new();

    // It is either one predictor through a link, or else a function of each row's distribution.
    private readonly int _predictor;
    private readonly Link _link;
    private readonly Func<Row<double>, double>? _composite;
    private RowMixtures? _mixtures;
    private double[][]? _draws;

    internal Prediction(
        FittedModel fitted,
        ResponseStructure response,
        NewRows rows,
        PredictionScale scale,
        string name
    )
    {
        _fitted = fitted;
        _likelihood = response.Likelihood;
        _rows = rows;
        _predictor = Array.FindIndex(_likelihood.Predictors, own => own.Name == name);
        if (scale == PredictionScale.Response && _likelihood is RowLikelihood independent)
            _composite = Composite(independent, name);
        if (_composite is null && _predictor < 0)
            throw NoSuchPredictor(name);

        bool isThroughLink = scale == PredictionScale.Response && _composite is null;
        _link = isThroughLink ? _likelihood.Predictors[_predictor].Link : Link.Identity;

        // This builds their designs, so rows that cannot be predicted are refused at once.
        IEnumerable<int> needed = _composite is null
            ? [_predictor]
            : Enumerable.Range(0, _likelihood.Predictors.Length);
        Warnings = [.. needed.SelectMany(predictor => rows[predictor].Warnings).Distinct()];
    }

    /// <summary>The number of rows.</summary>
    public int Rows => _rows.Count;

    /// <summary>What the user should know about the rows, such as the groups that the fit has not seen.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Each row's mean, sd and quantiles.</summary>
    public Summary[] Summarize(CancellationToken cancellationToken = default) =>
        ForEachRow(Summary.OfSample, mixture => new LinkedMixture(mixture, _link).Summarize(), cancellationToken);

    /// <summary>Each row's probability of being above a threshold.</summary>
    public double[] Exceedance(double threshold, CancellationToken cancellationToken = default)
    {
        if (double.IsNaN(threshold))
            throw new InputException("the threshold is not a number");
        return ForEachRow(
            sample => sample.Average(value => value > threshold ? 1.0 : 0),
            mixture => new LinkedMixture(mixture, _link).ProbabilityAbove(threshold),
            cancellationToken
        );
    }

    /// <summary>Draws that are joint over the rows: an array of every row's value for each draw.</summary>
    /// <exception cref="InputException">The count is not positive, or the draws would not fit in memory.</exception>
    public double[][] Sample(int count, long seed = 0, CancellationToken cancellationToken = default) =>
        _composite is null
            ? _rows.Draw(_predictor, _link, count, seed, cancellationToken)
            : _rows.Draw((row, _, _) => _composite(row), count, seed, cancellationToken);

    /// <summary>Joint draws of new observations at the rows, whatever the scale. Levels are numbered from 1, and nothing is censored.</summary>
    /// <param name="count">The number of draws.</param>
    /// <param name="seed">Their seed.</param>
    /// <param name="trials">For a response of successes and failures, each row's number of trials.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">The rows have no distribution of their own, as in a Cox or aggregated model, or the trials are lacking.</exception>
    public double[][] Simulate(
        int count,
        long seed = 0,
        ReadOnlyMemory<double> trials = default,
        CancellationToken cancellationToken = default
    )
    {
        if (_likelihood is not RowLikelihood independent)
        {
            throw new InputException(
                "a row of a Cox, conditional logit or aggregated model has no distribution of its own to draw from"
            );
        }

        RequireTrials(independent, trials);
        double NewObservation(Row<double> row, int i, RandomStream random)
        {
            double ownTrials = trials.IsEmpty ? 1 : trials.Span[i];
            return independent.Distribution.Draw(row with { Y = [ownTrials] }, random);
        }

        return _rows.Draw(NewObservation, count, seed, cancellationToken);
    }

    /// <summary>What a name stands for on the scale of the response; null if that is one predictor through its link.</summary>
    private static Func<Row<double>, double>? Composite(RowLikelihood likelihood, string name)
    {
        // Levels have a mean only if they are in order.
        Distribution distribution = likelihood.Distribution;
        bool isMean = name == "" && likelihood.Family.Form != ResponseForm.Levels;
        if (isMean)
            return distribution.MeanIsInverseLink ? null : distribution.Mean;
        if (distribution is not Categorical categorical)
            return null;

        IReadOnlyList<string> levels = likelihood.Y[0].Levels;
        int level = levels.ToList().IndexOf(name);
        if (level < 0)
            throw new InputException(
                $"name the level whose probability to predict; choose from {Wording.List(levels)}"
            );
        return row => categorical.Probabilities(row)[level];
    }

    private void RequireTrials(RowLikelihood likelihood, ReadOnlyMemory<double> trials)
    {
        bool takesTrials = likelihood is { Family.Form: ResponseForm.Trials, Y.Length: 2 };
        if (trials.Length != (takesTrials ? Rows : 0))
        {
            throw new InputException(
                "a response of successes and failures needs a number of trials for each row, and no other takes any"
            );
        }

        var column = new Response("trials", trials, row => $"row {row + 1}");
        column.Require(value => value >= 0 && double.IsInteger(value), "trials are whole and not negative");
    }

    private InputException NoSuchPredictor(string name)
    {
        string problem = name == "" ? "name the predictor to predict" : $"the model has no predictor '{name}'";
        IEnumerable<string> known = _likelihood.Predictors.Select(own => own.Name).Where(own => own != "");
        return new($"{problem}; {Wording.Suggest(name, known)}");
    }

    /// <summary>A result for each row: from its draws if the prediction is composite, and else from its predictor's mixture.</summary>
    private T[] ForEachRow<T>(
        Func<double[], T> ofSample,
        Func<LineMixture, T> ofMixture,
        CancellationToken cancellation
    )
    {
        lock (_gate)
        {
            if (_composite is null)
                _mixtures ??= RowMixtures.Of(_fitted, _rows[_predictor], Rows, cancellation);
            else
                _draws ??= Sample(SummaryDraws, 0, cancellation);
        }

        var results = new T[Rows];
        Workers.For(Rows, _fitted.Options.ResolvedThreads, (row, _) =>
        {
            cancellation.ThrowIfCancellationRequested();
            results[row] = _draws is null
                ? ofMixture(_mixtures![row])
                : ofSample(Array.ConvertAll(_draws, draw => draw[row]));
        });
        return results;
    }
}
