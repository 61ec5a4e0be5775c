using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;
using Elgm.Output;
using Elgm.Posteriors;

namespace Elgm;

/// <summary>The result of a fit. It never changes, holds no native memory, and may be shared among threads.</summary>
public sealed class Posterior : IFitResult
{
    private readonly Problem _problem;
    private readonly Approximation _approximation;
    private readonly NameIndex _names;

    internal Posterior(FittedModel fitted, string[]? warnings = null)
    {
        Fitted = fitted;
        _problem = fitted.Problem;
        _approximation = fitted.Approximation;
        _names = new NameIndex(_problem);
        Warnings = warnings ?? [.. _problem.Warnings, .. Advice.On(Record)];
        Parameters = [.. FixedEffects(), .. Hyperparameters()];
        foreach (Marginal parameter in Parameters)
            RequireFiniteMoments(parameter);
    }

    /// <summary>log p(y), with every normalising constant. If every hyperparameter is fixed, log p(y | θ).</summary>
    public double LogMarginalLikelihood => _approximation.LogEvidence;

    /// <summary>The number of observations that were used.</summary>
    public int Observations => _problem.Observations;

    /// <summary>The number of rows that were left out for a missing value.</summary>
    public int DroppedRows => Fitted.Model.Structure.Responses.Sum(response => response.Source?.DroppedRows ?? 0);

    /// <summary>The fixed effects, and then the hyperparameters that are not fixed.</summary>
    public IReadOnlyList<Marginal> Parameters { get; }

    /// <summary>The labels that <see cref="Effects"/> takes: <c>g</c> for the intercepts of a group, and <c>x|g</c> for its slopes.</summary>
    public IReadOnlyList<string> EffectLabels => [.. _problem.Effects.Select(set => set.Label)];

    /// <summary>The prior of every fixed effect and hyperparameter.</summary>
    public IReadOnlyList<ParameterPrior> Priors => _problem.Priors;

    /// <summary>What the user should know before relying on the result.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What was taken for granted in reading the data, such as which level is a success and the unit of time.</summary>
    public IReadOnlyList<string> Notes =>
        [.. Fitted.Model.Structure.Responses.SelectMany(response => response.Notes), .. Advice.NotesOn(Record)];

    /// <summary>How it was computed.</summary>
    public FitRecord Record => _approximation.Record;

    FittedModel IFitResult.Fitted => Fitted;

    internal FittedModel Fitted { get; }

    /// <summary>A fixed effect, a hyperparameter such as <c>sd(herd)</c>, or a latent value such as <c>herd[7]</c>.</summary>
    /// <exception cref="KeyNotFoundException">Nothing has that name.</exception>
    public Marginal this[string name]
    {
        get
        {
            if (!_names.Has(name) && UnlistedValue.Find(Fitted, name) is { } unlisted)
                return unlisted;

            int index = _names[name];
            int fixedEffects = _problem.Fixed.Names.Length;
            if (index < fixedEffects)
                return Parameters[index];
            return index < _problem.NamedValues
                ? Latent((index, name))
                : Parameters[fixedEffects + index - _problem.NamedValues];
        }
    }

    /// <summary>Opens a fit that <see cref="Save"/> or the command saved, on any machine and back end.</summary>
    /// <param name="path">The file, or the folder that the command wrote.</param>
    /// <param name="threads">The most threads that its draws and predictions use; every core if null.</param>
    /// <exception cref="InputException">The file is missing, truncated or altered, or is from a newer release.</exception>
    public static Posterior Load(string path, int? threads = null)
    {
        Workers.Resolve(threads);
        return SavedFit.Read(path, threads, (fitted, warnings) => new Posterior(fitted, warnings));
    }

    /// <summary>Saves the fit as one file, with the columns that the model uses. Any earlier file stays whole unless this succeeds.</summary>
    /// <exception cref="InputException">The path cannot be written, or the model has no formula or has a part of the caller's own.</exception>
    /// <exception cref="IOException">The write failed, as on a full disk.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var file = new PendingFile(path);
        file.Write(stream => SavedFit.Write(this, stream));
        file.Commit();
    }

    /// <summary>The summary that <c>elgm fit --json</c> prints, without the command's own timings.</summary>
    public string ToJson() => FitSummary.Of(this).ToText();

    /// <summary>The values of one latent term, in the order of its levels.</summary>
    /// <exception cref="KeyNotFoundException">The label is not one of <see cref="EffectLabels"/>.</exception>
    public IReadOnlyList<Marginal> Effects(string label) => [.. _names.EffectsOf(label).Select(Latent)];

    /// <summary>Independent joint draws of the latent field and the hyperparameters. A seed always gives the same draws.</summary>
    /// <exception cref="InputException">The count is not positive, or the draws would not fit in memory.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Draws Sample(int count, long seed = 0, CancellationToken cancellationToken = default) =>
        new(_names, new Sampler(Fitted).Joint(count, seed, cancellationToken), Fitted.Options.ResolvedThreads);

    /// <summary>Posterior predictive draws: for each, a new response for every observation. Levels are numbered from 1, and nothing is censored.</summary>
    /// <exception cref="InputException">The model is Cox's or a conditional logit, or its family is the caller's own.</exception>
    public double[][] Replicate(int count, long seed = 0, CancellationToken cancellationToken = default)
    {
        ObservedRows[] responses = ObservedRows.Of(Fitted);
        double[] Simulate(FieldDraw draw, RandomStream stream) =>
            [.. responses.SelectMany(rows => rows.Simulate(draw, stream))];
        return new Sampler(Fitted).Fields(count, seed, Simulate, Observations, cancellationToken);
    }

    /// <summary>WAIC, DIC and cross-validation, from so many draws.</summary>
    /// <exception cref="InputException">The model is Cox's or a conditional logit, whose rows have no likelihood of their own.</exception>
    public Assessment Assess(int draws = 4000, long seed = 0, CancellationToken cancellationToken = default) =>
        new(Fitted, draws, seed, cancellationToken);

    /// <summary>The posterior at new rows of a model that has a formula. They are cells, if the model is aggregated.</summary>
    /// <param name="rows">The predictors' columns, with no missing value. A new group gets its effects from their prior.</param>
    /// <param name="scale">The predictor itself, or the response's mean.</param>
    /// <param name="predictor">
    /// What to predict in place of the first predictor: a further one, or a level of an ordinal or multinomial response.
    /// In a joint model it starts with the response's name, as in <c>death</c> or <c>marker:sigma</c>.
    /// </param>
    /// <exception cref="InputException">A column is lacking, a fixed factor has a new level, or a point is outside the mesh.</exception>
    public Prediction Predict(Table rows, PredictionScale scale = PredictionScale.Link, string predictor = "")
    {
        ArgumentNullException.ThrowIfNull(rows);
        (ResponseStructure response, string name) = Find(predictor);
        IResponseSource source = response.Source
            ?? throw new InputException("a model without a formula takes its new rows as terms, not as a table");
        var newRows = new NewRows(Fitted, response, source.AtRows(rows), rows.Rows);
        return new Prediction(Fitted, response, newRows, scale, name);
    }

    /// <summary>The posterior at new rows, given as the model's own terms over other data.</summary>
    /// <inheritdoc cref="Predict(Table, PredictionScale, string)"/>
    public Prediction Predict(
        IEnumerable<Predictor> rows,
        PredictionScale scale = PredictionScale.Link,
        string predictor = ""
    )
    {
        (ResponseStructure response, string name) = Find(predictor);
        return new Prediction(Fitted, response, new NewRows(Fitted, response, [.. rows], null), scale, name);
    }

    private static void RequireFiniteMoments(Marginal parameter)
    {
        if (double.IsFinite(parameter.Mean + parameter.StandardDeviation))
            return;
        throw new FitException(
            $"the posterior of {parameter.Name} is too wide to summarise; give it a more informative prior"
        );
    }

    /// <summary>The response that a name starts with, and the rest of the name.</summary>
    private (ResponseStructure Response, string Name) Find(string predictor)
    {
        IReadOnlyList<ResponseStructure> responses = Fitted.Model.Structure.Responses;
        if (predictor == "")
            return (responses[0], "");
        foreach (ResponseStructure response in responses)
        {
            if ($"{predictor}:".StartsWith(response.Prefix, StringComparison.Ordinal))
                return (response, predictor[Math.Min(predictor.Length, response.Prefix.Length)..]);
        }

        IEnumerable<string> names = responses.Select(response => response.Name);
        throw new InputException($"the model has no response '{predictor}'; {Wording.Suggest(predictor, names)}");
    }

    private MixtureMarginal Latent((int Index, string Name) value) =>
        new(value.Name, ParameterKind.Latent, _approximation.Nodes, value.Index);

    private IEnumerable<Marginal> FixedEffects()
    {
        foreach ((int j, string name) in _problem.Fixed.Names.Index())
            yield return new MixtureMarginal(name, ParameterKind.Fixed, _approximation.Nodes, j);
    }

    /// <summary>Algorithm 1 takes a hyperparameter's moments from the nodes. A single node has none to give.</summary>
    private IEnumerable<Marginal> Hyperparameters()
    {
        bool usesNodes = Record.Strategy == Strategy.Gaussian && Record.Points > 1;
        foreach (var (j, density) in _approximation.Hyperparameters.Index())
            yield return new HyperMarginal(_problem.Space.NameOf(j), density, usesNodes ? f => OverNodes(j, f) : null);
    }

    /// <summary>Σ weight · f(value) over the nodes, for the natural value of the jth free hyperparameter.</summary>
    private double OverNodes(int j, Func<double, double> f)
    {
        HyperSpace space = _problem.Space;
        return _approximation.Nodes.Sum(node => node.Weight * f(space.Values(node.Theta)[space.Free[j]]));
    }
}
