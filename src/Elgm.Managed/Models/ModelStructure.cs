using Elgm.Latent;

namespace Elgm.Models;

/// <summary>A model without its priors: a likelihood and predictors that have been checked against each other.</summary>
internal sealed class ModelStructure
{
    /// <summary>Fixed effects are a dense block of H, and one of this order takes about a second to factorise.</summary>
    public const int MostCoefficients = 5000;

    public ModelStructure(Likelihood likelihood, IReadOnlyList<Predictor> predictors)
    {
        Likelihood = likelihood;
        Predictor[] ordered = InOrder(likelihood.Family, predictors);
        Predictors = [.. ordered.Select((predictor, index) => new PredictorStructure(predictor, index, likelihood))];
        Coefficients = [.. Predictors.SelectMany(predictor => predictor.Coefficients)];
        RequireFewCoefficients(Coefficients.Count, "the model");
        Strata = CrossStrata(likelihood, [.. ordered.SelectMany(predictor => predictor.Terms)]);

        Hyperparameters = [.. Predictors.SelectMany(predictor => predictor.TermHyperparameters).SelectMany(own => own), .. likelihood.Hyperparameters(Predictors[0].Scale)];
        if (Coefficients.Count + Predictors.Sum(predictor => predictor.Latent.Count) + Hyperparameters.Count == 0)
            throw new InputException("the model has no parameter to estimate");
        Effects = [.. Predictors.SelectMany(predictor => predictor.Latent.SelectMany(term => term.Effects).Select(set => set with { Label = predictor.Prefix + set.Label }))];
        IEnumerable<string> names = [.. Coefficients, .. Hyperparameters.Select(hyperparameter => hyperparameter.Name), .. Effects.Select(set => $"{set.Label}[...]")];
        if (names.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
            throw new InputException($"two of the model's parameters would be called '{repeated}'; remove a term, rename a column, or give a field a name");
    }

    public Likelihood Likelihood { get; }

    /// <summary>The first predictor, and then the family's further ones in its order.</summary>
    public IReadOnlyList<PredictorStructure> Predictors { get; }

    /// <summary>Each row's stratum; empty if there is no such term.</summary>
    public ReadOnlyMemory<int> Strata { get; }

    public IReadOnlyList<string> Coefficients { get; }

    public IReadOnlyList<EffectSet> Effects { get; }

    /// <summary>The latent terms' and then the likelihood's, with their default priors.</summary>
    public IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    /// <summary>How many of the table's rows were left out for a missing value.</summary>
    public int DroppedRows { get; init; }

    /// <summary>What the user should know about the way that the data were read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The predictors' terms at the rows of another table; null for a model without a formula.</summary>
    public Func<Table, Predictor[]>? AtRows { get; init; }

    public static void RequireFewCoefficients(double count, string owner)
    {
        if (count > MostCoefficients)
        {
            throw new InputException(
                $"{owner} has {Wording.Count(count, "fixed effect")} and the limit is {MostCoefficients}; make a factor with many levels a group, as in (1|g)");
        }
    }

    /// <summary>A predictor for each of the family's. A further one that is not given is an intercept.</summary>
    public static Predictor[] InOrder(Family family, IReadOnlyList<Predictor> given)
    {
        string[] names = ["", .. family.FurtherPredictors];
        if (given.FirstOrDefault(predictor => !names.Contains(predictor.Name)) is { } unknown)
            throw new InputException($"the {family.Name} family has no predictor '{unknown.Name}'; {Wording.Suggest(unknown.Name, family.FurtherPredictors)}");
        if (given.CountBy(predictor => predictor.Name).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
            throw new InputException($"{(repeated == "" ? "the first predictor" : $"the predictor '{repeated}'")} is given twice");
        return [.. names.Select(name => given.FirstOrDefault(predictor => predictor.Name == name)
            ?? (name == "" ? throw new InputException("the first predictor, which has no name, is missing") : new Predictor(name, Term.Intercept())))];
    }

    private static ReadOnlyMemory<int> CrossStrata(Likelihood likelihood, Term[] terms)
    {
        StrataTerm[] strata = [.. terms.OfType<StrataTerm>()];
        if (strata.Length > 0 && !likelihood.Family.IsStratified)
            throw new InputException($"strata() is for the cox and clogit families, not {likelihood.Family.Name}");
        if (likelihood.Family.IsStratified && terms.Contains(FixedTerm.Constant))
            throw new InputException($"an intercept cancels from the {likelihood.Family.Name} likelihood; leave it out");
        return strata.Length == 0 ? default(ReadOnlyMemory<int>) : Design.Crossing.Of(likelihood.Rows, strata.Select(term => term.Codes), out _);
    }
}
