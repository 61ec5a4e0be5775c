namespace Elgm.Models;

/// <summary>A latent term of one response, at the rows of another that shares it.</summary>
/// <param name="Borrower">The predictor that shares it.</param>
/// <param name="Term">The term itself.</param>
/// <param name="Owner">The predictor that it belongs to.</param>
/// <param name="Slots">Its slots at the borrower's rows.</param>
/// <param name="Scale">What the borrower multiplies it by.</param>
internal sealed record SharedUse(
    PredictorStructure Borrower,
    LatentTerm Term,
    PredictorStructure Owner,
    IReadOnlyList<Slot> Slots,
    Hyperparameter Scale
);

/// <summary>A model without its priors: one response or several, and the names of all its parameters.</summary>
internal sealed class ModelStructure
{
    /// <summary>Fixed effects are a dense block of H, and one of this order takes about a second to factorise.</summary>
    public const int MostCoefficients = 5000;

    public ModelStructure(params ResponseStructure[] responses)
    {
        (Responses, Predictors) = (responses, [.. responses.SelectMany(response => response.Predictors)]);
        Coefficients = [.. Predictors.SelectMany(predictor => predictor.Coefficients)];
        RequireFewCoefficients(Coefficients.Count, "the model");

        // A model that is still to be joined keeps its shared terms for later.
        SharedUses =
            responses.Length == 1
                ? []
                :
                [
                    .. responses.SelectMany(response =>
                        response.Predictors.SelectMany(predictor =>
                            predictor.Shared.Select(term => Lend(response, predictor, term))
                        )
                    ),
                ];
        Hyperparameters =
        [
            .. Predictors.SelectMany(predictor => predictor.TermHyperparameters).SelectMany(own => own),
            .. responses.SelectMany(response =>
                response.Hyperparameters.Concat(SharedUsesBy(response).Select(use => use.Scale))
            ),
        ];
        if (
            Coefficients.Count
                + Predictors.Sum(predictor => predictor.Latent.Count + predictor.Shared.Count)
                + Hyperparameters.Count
            == 0
        )
            throw new InputException("the model has no parameter to estimate");
        Effects =
        [
            .. Predictors.SelectMany(predictor =>
                predictor
                    .Latent.SelectMany(term => term.Effects)
                    .Select(set => set with { Label = predictor.Prefix + set.Label })
            ),
        ];
        IEnumerable<string> names =
        [
            .. Coefficients,
            .. Hyperparameters.Select(hyperparameter => hyperparameter.Name),
            .. Effects.Select(set => $"{set.Label}[...]"),
        ];
        if (names.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
            throw new InputException(
                $"two of the model's parameters would be called '{repeated}'; remove a term, rename a column, or give a term a name"
            );
    }

    public IReadOnlyList<ResponseStructure> Responses { get; }

    /// <summary>Those of every response.</summary>
    public List<PredictorStructure> Predictors { get; }

    public IReadOnlyList<SharedUse> SharedUses { get; }

    public IReadOnlyList<string> Coefficients { get; }

    public IReadOnlyList<EffectSet> Effects { get; }

    /// <summary>The latent terms', and then for each response its likelihood's and its scales, with their default priors.</summary>
    public List<Hyperparameter> Hyperparameters { get; }

    public static void RequireFewCoefficients(double count, string owner)
    {
        if (count > MostCoefficients)
        {
            throw new InputException(
                $"{owner} has {Wording.Count(count, "fixed effect")} and the limit is {MostCoefficients}; make a factor with many levels a group, as in (1|g)"
            );
        }
    }

    public IEnumerable<SharedUse> SharedUsesBy(ResponseStructure response) =>
        SharedUses.Where(use => response.Predictors.Contains(use.Borrower));

    /// <summary>Where a response's own hyperparameters and scales are.</summary>
    public Range HyperparametersOf(ResponseStructure response)
    {
        int Count(ResponseStructure own) => own.Hyperparameters.Count + SharedUsesBy(own).Count();
        int first = Hyperparameters.Count - Responses.SkipWhile(own => own != response).Sum(Count);
        return first..(first + Count(response));
    }

    /// <summary>A unit of the term may be anything from nothing to a few times the borrower's spread over the owner's.</summary>
    private SharedUse Lend(ResponseStructure response, PredictorStructure borrower, SharedTerm shared)
    {
        const double ScaleWidth = 2.5;
        (PredictorStructure Owner, LatentTerm Term)[] found =
        [
            .. Responses
                .Where(other => other != response && (shared.From ?? other.Name) == other.Name)
                .SelectMany(other => other.Predictors)
                .SelectMany(owner => owner.Latent.Where(shared.Inner.IsLike).Select(term => (owner, term))),
        ];
        if (found is not [(PredictorStructure owner, LatentTerm term)])
        {
            throw new InputException(
                found.Length == 0
                    ? $"'{response.Name}' shares '{shared.Label}', but {(shared.From is null ? "no other response has" : $"no response '{shared.From}' has")} a term of that name and kind"
                    : $"'{response.Name}' shares '{shared.Label}', which several predictors have; say which response it is from, or give one a name"
            );
        }

        if (
            response
                .Predictors.SelectMany(predictor => predictor.Shared)
                .Count(other => other.Inner.IsLike(term) && other.From == shared.From) > 1
        )
            throw new InputException($"'{response.Name}' shares '{shared.Label}' more than once");
        Projection projection = term.Lend(shared.Inner);
        var prior = Prior.Normal(0, Wording.Round(ScaleWidth * borrower.Scale.Spread / owner.Scale.Spread));
        return projection.Rest is null
            ? new(
                borrower,
                term,
                owner,
                projection.Slots,
                new($"{borrower.Prefix}scale({shared.Label})", prior, start: 0)
            )
            : throw new InputException(
                $"'{response.Name}' shares '{shared.Label}' at a level, time or location that '{owner.Prefix.TrimEnd(':')}' has no row for"
            );
    }
}
