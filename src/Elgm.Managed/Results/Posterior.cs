using Elgm.Inference;
using Elgm.Results;

namespace Elgm;

/// <summary>The result of a fit. It never changes, holds no native memory, and may be shared among threads.</summary>
public sealed class Posterior
{
    private readonly Problem _problem;
    private readonly Approximation _approximation;
    private readonly FitOptions _options;
    private readonly NameIndex _names;

    internal Posterior(Problem problem, Approximation approximation, FitOptions options, int droppedRows)
    {
        (_problem, _approximation, _options, _names, DroppedRows) = (problem, approximation, options, new NameIndex(problem), droppedRows);
        Warnings = [.. problem.Warnings, .. approximation.Warnings];
        Parameters =
        [
            .. problem.Fixed.Names.Select((name, j) => new MixtureMarginal(name, ParameterKind.Fixed, approximation.Nodes, j)),
            .. approximation.Hyperparameters.Select((density, j) => new HyperMarginal(problem.Space.NameOf(j), density, OverNodes(j))),
        ];
        if (Parameters.FirstOrDefault(parameter => !double.IsFinite(parameter.Mean + parameter.StandardDeviation)) is { } lost)
            throw new FitException($"the posterior of {lost.Name} is too wide to summarise; give it a more informative prior");
    }

    /// <summary>log p(y), with every normalising constant. If every hyperparameter is fixed, log p(y | θ).</summary>
    public double LogMarginalLikelihood => _approximation.LogEvidence;

    /// <summary>The number of observations that were used.</summary>
    public int Observations => _problem.Observations;

    /// <summary>The number of rows that were left out for a missing value.</summary>
    public int DroppedRows { get; }

    /// <summary>The fixed effects, and then the hyperparameters that are not fixed.</summary>
    public IReadOnlyList<Marginal> Parameters { get; }

    /// <summary>The labels that <see cref="Effects"/> takes: <c>g</c> for the intercepts of a group, and <c>x|g</c> for its slopes.</summary>
    public IReadOnlyList<string> EffectLabels => [.. _problem.Effects.Select(set => set.Label)];

    /// <summary>The prior of every fixed effect and hyperparameter.</summary>
    public IReadOnlyList<ParameterPrior> Priors => _problem.Priors;

    /// <summary>What the user should know before relying on the result.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>How it was computed.</summary>
    public FitRecord Record => _approximation.Record;

    /// <summary>A fixed effect, a hyperparameter such as <c>sd(herd)</c>, or a latent value such as <c>herd[7]</c>.</summary>
    /// <exception cref="KeyNotFoundException">Nothing has that name.</exception>
    public Marginal this[string name]
    {
        get
        {
            int index = _names[name], fixedEffects = _problem.Fixed.Names.Length;
            return index < fixedEffects ? Parameters[index]
                : index < _problem.Size ? Latent((index, name))
                : Parameters[fixedEffects + index - _problem.Size];
        }
    }

    /// <summary>The values of one latent term, in the order of its levels.</summary>
    /// <exception cref="KeyNotFoundException">The label is not one of <see cref="EffectLabels"/>.</exception>
    public IReadOnlyList<Marginal> Effects(string label) => [.. _names.EffectsOf(label).Select(Latent)];

    /// <summary>Independent joint draws of the latent field and the hyperparameters. A seed always gives the same draws.</summary>
    /// <exception cref="InputException">The count is not positive, or the draws would not fit in memory.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Draws Sample(int count, long seed = 0, CancellationToken cancellationToken = default) =>
        new(_names, Sampler.Draw(_problem, _approximation, _options, count, seed, cancellationToken));

    private MixtureMarginal Latent((int Index, string Name) value) => new(value.Name, ParameterKind.Latent, _approximation.Nodes, value.Index);

    /// <summary>Algorithm 1 takes a hyperparameter's moments from the nodes. A single node has none to give.</summary>
    private Func<Func<double, double>, double>? OverNodes(int j) =>
        _options.Strategy == Strategy.Gaussian && Record.Points > 1
            ? f => _approximation.Nodes.Sum(node => node.Weight * f(_problem.Space.Values(node.Theta)[_problem.Space.Free[j]]))
            : null;
}
