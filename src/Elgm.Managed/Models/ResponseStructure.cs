using Elgm.Data;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>One response of a model: a likelihood and predictors that have been checked against each other.</summary>
internal sealed class ResponseStructure
{
    private ResponseStructure(
        string name,
        Likelihood likelihood,
        IReadOnlyList<Predictor> given,
        IResponseSource? source
    )
    {
        Name = name;
        Likelihood = likelihood;
        Given = given;
        Source = source;
    }

    /// <summary>Its name in a joint model, and otherwise empty.</summary>
    public string Name { get; }

    /// <summary>What the names of its parameters start with.</summary>
    public string Prefix => PrefixOf(Name);

    public Likelihood Likelihood { get; private set; }

    /// <summary>Null for a model without a formula.</summary>
    public IResponseSource? Source { get; }

    public required FittedRows Rows { get; init; }

    /// <summary>In the likelihood's order.</summary>
    public required IReadOnlyList<PredictorStructure> Predictors { get; init; }

    /// <summary>Each row's stratum; empty if there is no such term.</summary>
    public required ReadOnlyMemory<int> Strata { get; init; }

    /// <summary>The likelihood's own.</summary>
    public required IReadOnlyList<Hyperparameter> Hyperparameters { get; init; }

    /// <summary>What was taken for granted in reading the data, such as the unit of time.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            IEnumerable<LatentTerm> terms = Predictors.SelectMany(predictor => predictor.Latent);
            string[] notes = [.. Source?.Notes ?? [], .. Likelihood.Notes, .. terms.SelectMany(term => term.Notes)];
            return notes.Distinct().Select(About);
        }
    }

    /// <summary>The predictors as they were given.</summary>
    private IReadOnlyList<Predictor> Given { get; }

    /// <param name="likelihood">The likelihood, before it knows of weights or of optional predictors.</param>
    /// <param name="predictors">Those that were given.</param>
    /// <param name="source">The formula and table, if there are any.</param>
    public static ResponseStructure Of(
        Likelihood likelihood,
        IReadOnlyList<Predictor> predictors,
        IResponseSource? source = null
    )
    {
        Term[] terms = [.. predictors.SelectMany(predictor => predictor.Terms)];
        RequireSuitable(terms, likelihood);
        ReadOnlyMemory<double> weights = terms.OfType<WeightsTerm>().ToArray() switch
        {
            [] => default,
            [var only] => only.Values,
            _ => throw new InputException("weights() is given more than once"),
        };

        // A formula's response has its weights from its table already.
        if (source is null && !weights.IsEmpty)
            likelihood = likelihood.WithSummariesWeighted(weights);
        likelihood = likelihood.WithPredictors(predictors.Select(predictor => predictor.Name));
        return Assemble("", weights.IsEmpty ? likelihood : likelihood.WithWeights(weights), predictors, source);
    }

    /// <summary>A message, after the response's name if it has one.</summary>
    public string About(string message) => Name == "" ? message : $"{Name}: {message}";

    /// <summary>This response as a part of a joint model.</summary>
    public ResponseStructure Named(string name) => Assemble(name, Likelihood, Given, Source);

    /// <summary>This response with no weight on some rows, and all its defaults as they were.</summary>
    public ResponseStructure Without(Func<int, bool> isLeftOut)
    {
        double WeightOf(int row) => Likelihood.Weights.IsEmpty ? 1 : Likelihood.Weights.Span[row];

        double[] weights = SmallMatrix.Vector(Likelihood.Rows, row => isLeftOut(row) ? 0 : WeightOf(row));
        var copy = (ResponseStructure)MemberwiseClone();
        copy.Likelihood = Likelihood.WithWeights(weights);
        return copy;
    }

    /// <summary>
    /// A predictor for each of the likelihood's. A further one that is not given is an intercept or, where the
    /// predictors are all alike, the one that has no name.
    /// </summary>
    public Predictor[] InOrder(IReadOnlyList<Predictor> given) => InOrder(Likelihood, given);

    private static string PrefixOf(string name) => name == "" ? "" : $"{name}:";

    private static ResponseStructure Assemble(
        string name,
        Likelihood likelihood,
        IReadOnlyList<Predictor> given,
        IResponseSource? source
    )
    {
        string prefix = PrefixOf(name);
        FittedRows rows = source?.Rows ?? FittedRows.Here with { Weights = likelihood.Weights };
        PredictorStructure[] predictors =
        [
            .. InOrder(likelihood, given)
                .Select((predictor, index) => PredictorStructure.Of(predictor, index, likelihood, prefix, rows)),
        ];
        IReadOnlyList<Hyperparameter> own = likelihood.Hyperparameters(predictors[0].Scale);
        return new(name, likelihood, given, source)
        {
            Rows = rows,
            Predictors = predictors,
            Strata = CrossStrata(likelihood, [.. given.SelectMany(predictor => predictor.Terms).OfType<StrataTerm>()]),
            Hyperparameters =
            [
                .. own.Select(hyperparameter => hyperparameter with { Name = prefix + hyperparameter.Name }),
            ],
        };
    }

    private static void RequireSuitable(Term[] terms, Likelihood likelihood)
    {
        foreach (Term term in terms)
        {
            if (term.Rows is { } rows && rows != likelihood.Rows)
            {
                throw new InputException(
                    $"'{term.Label}' has {Wording.Count(rows, "row")} but the response needs {likelihood.Rows}"
                );
            }
        }

        if (likelihood.Family.LevelCancels && terms.Contains(FixedTerm.Constant))
        {
            throw new InputException(
                $"an intercept cancels from the {likelihood.Family.Name} likelihood; leave it out"
            );
        }
    }

    private static Predictor[] InOrder(Likelihood likelihood, IReadOnlyList<Predictor> given)
    {
        string[] names = [.. likelihood.Predictors.Select(predictor => predictor.Name)];
        Dictionary<string, Predictor> byName = [];
        foreach (Predictor predictor in given)
        {
            if (predictor.Name != "" && !names.Contains(predictor.Name))
            {
                IEnumerable<string> known = names.Where(name => name != "").Union(likelihood.OptionalPredictors);
                throw new InputException(
                    $"the {likelihood.Family.Name} family has no predictor '{predictor.Name}'; "
                        + Wording.Suggest(predictor.Name, known)
                );
            }

            if (!byName.TryAdd(predictor.Name, predictor))
            {
                string repeated = predictor.Name == "" ? "the first predictor" : $"the predictor '{predictor.Name}'";
                throw new InputException($"{repeated} is given twice");
            }
        }

        if (!byName.TryGetValue("", out Predictor? first))
            throw new InputException("the first predictor, which has no name, is missing");
        IReadOnlyList<Term> usual = names[0] == "" ? [Term.Intercept()] : first.Terms;
        return Array.ConvertAll(names, name => byName.GetValueOrDefault(name) ?? new Predictor(name, usual));
    }

    private static ReadOnlyMemory<int> CrossStrata(Likelihood likelihood, StrataTerm[] strata)
    {
        if (strata.Length == 0)
            return default;
        if (!likelihood.Family.IsStratified)
            throw new InputException($"strata() is for the cox and clogit families, not {likelihood.Family.Name}");
        return Crossing.Of(likelihood.Rows, strata.Select(term => term.Codes), out _);
    }
}
