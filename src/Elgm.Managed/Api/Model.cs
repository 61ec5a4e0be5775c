using Elgm.Formulas;
using Elgm.Inference;
using Elgm.Models;

namespace Elgm;

/// <summary>A likelihood, the terms of its predictor, and priors. A model never changes, and threads may share it.</summary>
public sealed class Model
{
    internal Model(ModelStructure structure, PriorChoices priors)
    {
        Structure = structure;
        Priors = priors;
    }

    /// <summary>The response and its family; for a joint model, the first.</summary>
    public Likelihood Likelihood => Structure.Responses[0].Likelihood;

    /// <summary>The names of the fixed effects and then of the hyperparameters, which priors may target.</summary>
    public IReadOnlyList<string> ParameterNames =>
        [.. Structure.Coefficients, .. Structure.Hyperparameters.Select(h => h.Name)];

    internal ModelStructure Structure { get; }

    internal PriorChoices Priors { get; }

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
        if (family is null && formula.Response is CallSyntax { Function: "Surv" })
            throw new InputException($"'{formula.Response}' needs a family: cox, weibull, lognormal or gaussian");
        var recipe = new Recipe(formula, data, family ?? Family.Gaussian(), cells);
        return new Model(ModelStructure.Of(recipe.Build()), PriorChoices.None);
    }

    /// <summary>The model whose predictor is the sum of the terms. There is an intercept only if it is among them.</summary>
    /// <exception cref="InputException">The terms differ in length, or two parameters share a name.</exception>
    public static Model FromTerms(Likelihood likelihood, params IEnumerable<Term> terms) =>
        FromPredictors(likelihood, new Predictor(terms));

    /// <summary>The model of a family with further predictors. One of those that is left out is an intercept.</summary>
    /// <exception cref="InputException">The predictors are not the family's, or their terms do not agree.</exception>
    public static Model FromPredictors(Likelihood likelihood, params IEnumerable<Predictor> predictors)
    {
        ArgumentNullException.ThrowIfNull(likelihood);
        return new Model(ModelStructure.Of(ResponseStructure.Of(likelihood, [.. predictors])), PriorChoices.None);
    }

    /// <summary>
    /// Several responses in one model, tied by the terms that they <see cref="Term.Shared">share</see>. Each keeps its
    /// priors, and the names of its parameters gain its name and a colon.
    /// </summary>
    /// <exception cref="InputException">There are not two or more single models with distinct names, or a shared term is not found.</exception>
    public static Model Joint(params IEnumerable<(string Name, Model Model)> responses)
    {
        (string Name, Model Model)[] all = [.. responses];
        bool areNamedSingles = Array.TrueForAll(all, part =>
            part.Name != "" && part.Model.Structure.Responses.Count == 1
        );
        if (all.Length < 2 || !areNamedSingles || all.DistinctBy(part => part.Name).Count() < all.Length)
        {
            throw new InputException(
                "a joint model needs two or more single models, each with a name of its own, and has: "
                    + Wording.List(all.Select(part => $"'{part.Name}'"))
            );
        }

        PriorChoices priors = PriorChoices.None;
        foreach ((string name, Model part) in all)
            priors = priors.Adopt(part.Priors, $"{name}:", part.Structure.Coefficients, part.Structure.Hyperparameters);
        ResponseStructure[] named = Array.ConvertAll(all, part => part.Model.Structure.Responses[0].Named(part.Name));
        return new Model(ModelStructure.Of(named), priors);
    }

    /// <summary>This model with one more prior. A parameter's name beats its class, and a later prior an earlier one.</summary>
    /// <param name="target">A parameter's name, or a class: <c>coef</c>, <c>sd</c>, <c>cor</c>, <c>rho</c>, <c>phi</c> or <c>range</c>.</param>
    /// <param name="prior">Its prior.</param>
    /// <exception cref="InputException">The target is unknown, or cannot take that prior.</exception>
    public Model WithPrior(string target, Prior prior)
    {
        ArgumentNullException.ThrowIfNull(target);
        ArgumentNullException.ThrowIfNull(prior);
        return new Model(Structure, Priors.With(target, prior, Structure.Coefficients, Structure.Hyperparameters));
    }

    /// <summary>This model with one more prior, written as for the command: <c>sd(herd) ~ exponential(1)</c>.</summary>
    /// <exception cref="InputException">The text is malformed, or its target is unknown or cannot take that prior.</exception>
    public Model WithPrior(string statement)
    {
        ArgumentNullException.ThrowIfNull(statement);
        int tilde = statement.LastIndexOf('~');
        if (tilde <= 0)
        {
            throw new InputException(
                $"the prior '{statement}' should read TARGET ~ DISTRIBUTION(...), such as 'sd ~ exponential(1)'"
            );
        }

        return WithPrior(statement[..tilde].Trim(), Prior.Parse(statement[(tilde + 1)..]));
    }

    /// <summary>Computes the posterior.</summary>
    /// <exception cref="InputException">The options or priors do not suit the model.</exception>
    /// <exception cref="FitException">The posterior could not be computed.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Posterior Fit(FitOptions? options = null, CancellationToken cancellationToken = default) =>
        Fit(null, options ?? new(), cancellationToken);

    /// <summary>
    /// Computes the posterior sooner, from an earlier fit of the same parameters to other data. It reuses that fit's mode,
    /// curvature and ordering where they apply, and is a plain fit where they do not.
    /// </summary>
    /// <inheritdoc cref="Fit(FitOptions?, CancellationToken)"/>
    public Posterior Refit(Posterior earlier, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(earlier);
        return Fit(earlier.Fitted, options ?? new(), cancellationToken);
    }

    internal Problem Compile(FitOptions options) => new Specification(Structure, Priors).Compile(options);

    private Posterior Fit(FittedModel? earlier, FitOptions options, CancellationToken cancellation)
    {
        var posterior = new Posterior(FittedModel.Of(new(Structure, Priors), options, earlier, cancellation));
        options.Logger?.Fitted(posterior.Observations, posterior.Record.Nodes, posterior.Record.Factorisation);
        foreach (string warning in posterior.Warnings)
            options.Logger?.Warned(warning);
        return posterior;
    }
}
