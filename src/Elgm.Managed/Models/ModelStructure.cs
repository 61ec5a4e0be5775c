namespace Elgm.Models;

/// <summary>A model without its priors: one response or several, and the names of all its parameters.</summary>
internal sealed record ModelStructure
{
    /// <summary>
    /// Fixed effects are a dense block of H, and one of this order takes about a second to factorise.
    /// </summary>
    public const int MostCoefficients = 5000;

    public required IReadOnlyList<ResponseStructure> Responses { get; init; }

    /// <summary>Those of every response.</summary>
    public required List<PredictorStructure> Predictors { get; init; }

    public required IReadOnlyList<SharedUse> SharedUses { get; init; }

    public required IReadOnlyList<string> Coefficients { get; init; }

    public required IReadOnlyList<EffectSet> Effects { get; init; }

    /// <summary>
    /// The latent terms', and then for each response its likelihood's and its scales, with their default priors.
    /// </summary>
    public required List<Hyperparameter> Hyperparameters { get; init; }

    public static ModelStructure Of(params ResponseStructure[] responses)
    {
        List<PredictorStructure> predictors = [.. responses.SelectMany(response => response.Predictors)];
        string[] coefficients = [.. predictors.SelectMany(predictor => predictor.Coefficients)];
        RequireFewCoefficients(coefficients.Length, "the model");

        // A model that is still to be joined keeps its shared terms for later.
        SharedUse[] uses = responses.Length == 1 ? [] : [.. SharedUse.AllOf(responses)];
        List<Hyperparameter> hyperparameters =
        [
            .. predictors.SelectMany(predictor => predictor.TermHyperparameters).SelectMany(own => own),
        ];
        foreach (ResponseStructure response in responses)
        {
            hyperparameters.AddRange(response.Hyperparameters);
            hyperparameters.AddRange(UsesBy(response, uses).Select(use => use.Scale));
        }

        var model = new ModelStructure
        {
            Responses = responses,
            Predictors = predictors,
            SharedUses = uses,
            Coefficients = coefficients,
            Effects = [.. predictors.SelectMany(predictor => predictor.Effects)],
            Hyperparameters = hyperparameters,
        };
        model.RequireDistinctParameters();
        return model;
    }

    public static void RequireFewCoefficients(double count, string owner)
    {
        if (count > MostCoefficients)
        {
            throw new InputException(
                $"{owner} has {Wording.Count(count, "fixed effect")} and the limit is {MostCoefficients}; "
                    + "make a factor with many levels a group, as in (1|g)"
            );
        }
    }

    public IEnumerable<SharedUse> SharedUsesBy(ResponseStructure response) => UsesBy(response, SharedUses);

    /// <summary>Where a response's own hyperparameters and scales are.</summary>
    public Range HyperparametersOf(ResponseStructure response)
    {
        int Count(ResponseStructure own) => own.Hyperparameters.Count + SharedUsesBy(own).Count();
        int first = Hyperparameters.Count - Responses.SkipWhile(own => own != response).Sum(Count);
        return first..(first + Count(response));
    }

    private static IEnumerable<SharedUse> UsesBy(ResponseStructure response, IEnumerable<SharedUse> uses) =>
        uses.Where(use => response.Predictors.Contains(use.Borrower));

    private void RequireDistinctParameters()
    {
        string[] names =
        [
            .. Coefficients,
            .. Hyperparameters.Select(hyperparameter => hyperparameter.Name),
            .. Effects.Select(set => $"{set.Label}[...]"),
        ];
        if (names.Length == 0 && !Predictors.Exists(predictor => predictor.Shared.Count > 0))
            throw new InputException("the model has no parameter to estimate");
        if (names.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
        {
            throw new InputException(
                $"two of the model's parameters would be called '{repeated}'; "
                    + "remove a term, rename a column, or give a term a name"
            );
        }
    }
}
