using Elgm.Formulas;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Priors;

namespace Elgm;

/// <summary>A likelihood, the terms of its predictor, and priors. A model never changes, and threads may share it.</summary>
public sealed class Model
{
    private readonly PriorChoices _priors;

    private Model(ModelStructure structure, PriorChoices priors) => (Structure, _priors) = (structure, priors);

    /// <summary>The response and its family.</summary>
    public Likelihood Likelihood => Structure.Likelihood;

    /// <summary>The names of the fixed effects and then of the hyperparameters, which priors may target.</summary>
    public IReadOnlyList<string> ParameterNames => [.. Structure.Coefficients, .. Structure.Hyperparameters.Select(h => h.Name)];

    internal ModelStructure Structure { get; }

    /// <summary>The model that a formula such as <c>y ~ x + (1|g)</c> describes. Rows with a missing value are dropped.</summary>
    /// <param name="formula">The response and the predictor, in the language of R and lme4.</param>
    /// <param name="data">The columns that the formula names.</param>
    /// <param name="family">The response's distribution; Gaussian if null.</param>
    /// <param name="cells">For an aggregated response, the cells of each of the data's rows.</param>
    /// <exception cref="InputException">The formula is malformed, or the data do not suit it.</exception>
    public static Model FromFormula(string formula, Table data, Family? family = null, Cells? cells = null) =>
        FromFormula(Formula.Parse(formula), data, family, cells);

    /// <inheritdoc cref="FromFormula(string, Table, Family?, Cells?)"/>
    public static Model FromFormula(Formula formula, Table data, Family? family = null, Cells? cells = null)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(data);
        return new Model(FormulaModel.Build(formula, data, family ?? Family.Gaussian(), cells), PriorChoices.None);
    }

    /// <summary>The model whose predictor is the sum of the terms. There is an intercept only if it is among them.</summary>
    /// <exception cref="InputException">The terms differ in length, or two parameters share a name.</exception>
    public static Model FromTerms(Likelihood likelihood, params IEnumerable<Term> terms) => FromPredictors(likelihood, new Predictor(terms));

    /// <summary>The model of a family with further predictors. One of those that is left out is an intercept.</summary>
    /// <exception cref="InputException">The predictors are not the family's, or their terms do not agree.</exception>
    public static Model FromPredictors(Likelihood likelihood, params IEnumerable<Predictor> predictors)
    {
        ArgumentNullException.ThrowIfNull(likelihood);
        return new Model(new ModelStructure(likelihood, [.. predictors]), PriorChoices.None);
    }

    /// <summary>This model with one more prior. A parameter's name beats its class, and a later prior an earlier one.</summary>
    /// <param name="target">A parameter's name, or a class: <c>coef</c>, <c>sd</c>, <c>cor</c> or <c>range</c>.</param>
    /// <param name="prior">Its prior.</param>
    /// <exception cref="InputException">The target is unknown, or cannot take that prior.</exception>
    public Model WithPrior(string target, Prior prior)
    {
        ArgumentNullException.ThrowIfNull(target);
        ArgumentNullException.ThrowIfNull(prior);
        return new Model(Structure, _priors.With(target, prior, Structure.Coefficients, Structure.Hyperparameters));
    }

    /// <summary>This model with one more prior, written as for the command: <c>sd(herd) ~ exponential(1)</c>.</summary>
    /// <exception cref="InputException">The text is malformed, or its target is unknown or cannot take that prior.</exception>
    public Model WithPrior(string statement)
    {
        ArgumentNullException.ThrowIfNull(statement);
        int tilde = statement.LastIndexOf('~');
        return tilde > 0
            ? WithPrior(statement[..tilde].Trim(), Prior.Parse(statement[(tilde + 1)..]))
            : throw new InputException($"the prior '{statement}' should read TARGET ~ DISTRIBUTION(...), such as 'sd ~ exponential(1)'");
    }

    /// <summary>Computes the posterior.</summary>
    /// <exception cref="InputException">The options or priors do not suit the model.</exception>
    /// <exception cref="FitException">The posterior could not be computed.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Posterior Fit(FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new FitOptions();
        options.Validate();
        var seconds = new PhaseSeconds();
        Problem problem = Compile(options);
        return new Posterior(new FittedModel(this, problem, NestedQuadrature.Run(problem, options, seconds, cancellationToken), options));
    }

    internal Problem Compile(FitOptions options, Action<Algebra.PatternBuilder>? widen = null) =>
        ProblemBuilder.Build(Structure, _priors, options.ResolvedBackend.Simd, options.MergeRows, widen);
}
