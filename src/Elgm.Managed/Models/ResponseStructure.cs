using Elgm.Data;
using Elgm.Formulas;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>One response of a model: a likelihood and predictors that have been checked against each other.</summary>
internal sealed class ResponseStructure
{
    private readonly Likelihood _givenLikelihood;
    private readonly IReadOnlyList<Predictor> _given;

    /// <param name="name">Its name in a joint model, and otherwise empty.</param>
    /// <param name="likelihood">The likelihood, before it knows of weights or of optional predictors.</param>
    /// <param name="predictors">Those that were given.</param>
    /// <param name="reweighted">Case weights that replace any among the terms.</param>
    public ResponseStructure(
        string name,
        Likelihood likelihood,
        IReadOnlyList<Predictor> predictors,
        double[]? reweighted = null
    )
    {
        (Name, _givenLikelihood, _given) = (name, likelihood, predictors);
        Term[] terms = [.. predictors.SelectMany(predictor => predictor.Terms)];
        if (Array.Find(terms, term => term.Rows is { } rows && rows != likelihood.Rows) is { } odd)
            throw new InputException(
                $"'{odd.Label}' has {Wording.Count(odd.Rows!.Value, "row")} but the response needs {likelihood.Rows}"
            );
        if (likelihood.Family.LevelCancels && terms.Contains(FixedTerm.Constant))
            throw new InputException(
                $"an intercept cancels from the {likelihood.Family.Name} likelihood; leave it out"
            );
        Likelihood = likelihood.WithPredictors(predictors.Select(predictor => predictor.Name));
        Likelihood = terms.OfType<WeightsTerm>().ToArray() switch
        {
            _ when reweighted is not null => Likelihood.WithWeights(reweighted),
            [] => Likelihood,
            [var weights] => Likelihood.WithWeights(weights.Values),
            _ => throw new InputException("weights() is given more than once"),
        };
        Predictors =
        [
            .. InOrder(predictors)
                .Select((predictor, index) => new PredictorStructure(predictor, index, Likelihood, Prefix)),
        ];
        Strata = CrossStrata([.. terms.OfType<StrataTerm>()]);
        Hyperparameters =
        [
            .. Likelihood.Hyperparameters(Predictors[0].Scale).Select(own => own with { Name = Prefix + own.Name }),
        ];
    }

    public string Name { get; }

    /// <summary>What the names of its parameters start with.</summary>
    public string Prefix => Name == "" ? "" : $"{Name}:";

    public Likelihood Likelihood { get; }

    /// <summary>In the likelihood's order.</summary>
    public IReadOnlyList<PredictorStructure> Predictors { get; }

    /// <summary>Each row's stratum; empty if there is no such term.</summary>
    public ReadOnlyMemory<int> Strata { get; }

    /// <summary>The likelihood's own.</summary>
    public IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    /// <summary>How many of the table's rows were left out for a missing value.</summary>
    public int DroppedRows { get; init; }

    /// <summary>What the user should know about the way that the data were read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The predictors' terms at the rows of another table; null for a model without a formula.</summary>
    public Func<Table, Predictor[]>? AtRows { get; init; }

    /// <summary>Null for a model without a formula.</summary>
    public Recipe? Recipe { get; init; }

    public ResponseStructure Named(string name) =>
        new(name, _givenLikelihood, _given)
        {
            DroppedRows = DroppedRows,
            Warnings = Warnings,
            AtRows = AtRows,
            Recipe = Recipe,
        };

    /// <summary>This response with no weight on some rows. It is only for finding the evidence of the others.</summary>
    public ResponseStructure Without(Func<int, bool> isLeftOut)
    {
        double[] weights = SmallMatrix.Vector(Likelihood.Rows, row => isLeftOut(row) ? 0
            : Likelihood.Weights.IsEmpty ? 1
            : Likelihood.Weights.Span[row]);
        return new(Name, _givenLikelihood, _given, weights);
    }

    /// <summary>
    /// A predictor for each of the likelihood's. A further one that is not given is an intercept or, where the predictors are
    /// all alike, the one that has no name.
    /// </summary>
    public Predictor[] InOrder(IReadOnlyList<Predictor> given)
    {
        string[] names = [.. Likelihood.Predictors.Select(predictor => predictor.Name)];
        if (given.FirstOrDefault(predictor => predictor.Name != "" && !names.Contains(predictor.Name)) is { } unknown)
            throw new InputException(
                $"the {Likelihood.Family.Name} family has no predictor '{unknown.Name}'; {Wording.Suggest(unknown.Name, names.Where(name => name != "").Union(Likelihood.OptionalPredictors))}"
            );
        if (given.CountBy(predictor => predictor.Name).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
            throw new InputException(
                $"{(repeated == "" ? "the first predictor" : $"the predictor '{repeated}'")} is given twice"
            );
        Predictor first = given.FirstOrDefault(predictor => predictor.Name == "")
            ?? throw new InputException("the first predictor, which has no name, is missing");
        return
        [
            .. names.Select(name =>
                given.FirstOrDefault(predictor => predictor.Name == name)
                ?? new Predictor(name, names[0] == "" ? [Term.Intercept()] : first.Terms)
            ),
        ];
    }

    private ReadOnlyMemory<int> CrossStrata(StrataTerm[] strata) =>
        strata.Length == 0 ? default(ReadOnlyMemory<int>)
        : Likelihood.Family.IsStratified ? Crossing.Of(Likelihood.Rows, strata.Select(term => term.Codes), out _)
        : throw new InputException($"strata() is for the cox and clogit families, not {Likelihood.Family.Name}");
}
