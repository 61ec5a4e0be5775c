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
)
{
    // A unit of the term may be anything from nothing to a few times the borrower's spread over the owner's.
    private const double ScaleWidth = 2.5;

    /// <summary>Every use in a joint model.</summary>
    public static IEnumerable<SharedUse> AllOf(IReadOnlyList<ResponseStructure> responses) =>
        from response in responses
        from borrower in response.Predictors
        from shared in borrower.Shared
        select Of(shared, borrower, response, responses);

    private static SharedUse Of(
        SharedTerm shared,
        PredictorStructure borrower,
        ResponseStructure response,
        IReadOnlyList<ResponseStructure> responses
    )
    {
        string subject = $"'{response.Name}' shares '{shared.Label}'";
        (PredictorStructure owner, LatentTerm term) = Find(shared, responses.Except([response]), subject);
        IEnumerable<SharedTerm> all = response.Predictors.SelectMany(predictor => predictor.Shared);
        if (all.Count(other => other.Inner.IsLike(term) && other.From == shared.From) > 1)
            throw new InputException($"{subject} more than once");

        Projection projection = term.Lend(shared.Inner);
        string lender = owner.Prefix.TrimEnd(':');
        if (projection.NewLevels is { } lacking)
            throw new InputException($"{subject}, but '{lender}' has no row for {lacking.Counted}: {lacking.Names}");
        if (projection.Rest is not null)
        {
            string advice = term is CopiedTerm ? "; between its first and last times, give its ar1() fill = true" : "";
            throw new InputException($"{subject} at a time or location that '{lender}' has no row for{advice}");
        }

        var prior = Prior.Normal(0, Wording.Round(ScaleWidth * borrower.Scale.Spread / owner.Scale.Spread));
        var scale = new Hyperparameter($"{borrower.Prefix}scale({shared.Label})", prior, start: 0);
        return new(borrower, term, owner, projection.Slots, scale);
    }

    private static (PredictorStructure Owner, LatentTerm Term) Find(
        SharedTerm shared,
        IEnumerable<ResponseStructure> others,
        string subject
    )
    {
        (PredictorStructure, LatentTerm)[] found =
        [
            .. from other in others
            where shared.From is null || shared.From == other.Name
            from owner in other.Predictors
            from term in owner.Latent
            where shared.Inner.IsLike(term)
            select (owner, term),
        ];
        if (found.Length == 0)
        {
            string nobody = shared.From is null ? "no other response" : $"no response '{shared.From}'";
            throw new InputException($"{subject}, but {nobody} has a term of that name and kind");
        }

        if (found.Length > 1)
        {
            throw new InputException(
                $"{subject}, which several predictors have; say which response it is from, or give one a name"
            );
        }

        return found[0];
    }
}
