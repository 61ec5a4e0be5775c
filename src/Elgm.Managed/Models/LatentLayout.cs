namespace Elgm.Models;

/// <summary>A latent term as one predictor uses it.</summary>
/// <param name="Slots">Its slots at that predictor's rows.</param>
/// <param name="Place">Its place in the model.</param>
internal sealed record PlacedTerm(IReadOnlyList<Slot> Slots, Placement Place);

/// <summary>
/// The order of the latent field: each predictor's fixed effects, and then each predictor's latent terms.
/// </summary>
/// <param name="Priors">Each part's prior and its number of hyperparameters.</param>
/// <param name="Terms">Each predictor's own latent terms, and then those that it shares.</param>
internal sealed record LatentLayout(
    IReadOnlyList<(LatentPrior Prior, int Hyperparameters)> Priors,
    IReadOnlyDictionary<PredictorStructure, List<PlacedTerm>> Terms
)
{
    /// <summary>The number of the latent terms' hyperparameters, which the likelihoods' follow.</summary>
    public int Hyperparameters => Priors.Sum(part => part.Hyperparameters);

    public static LatentLayout Of(ModelStructure model, Coefficients coefficients)
    {
        List<(LatentPrior Prior, int Hyperparameters)> priors = [.. coefficients.Parts.Select(part => (part.Prior, 0))];
        Dictionary<PredictorStructure, List<PlacedTerm>> terms = [];
        int values = coefficients.Names.Length;
        int hyperparameters = 0;
        foreach (PredictorStructure predictor in model.Predictors)
        {
            terms[predictor] = [];
            foreach ((LatentTerm term, Hyperparameter[] own) in predictor.Latent.Zip(predictor.TermHyperparameters))
            {
                LatentPrior prior = term.CreatePrior();
                var place = new Placement(term, values, prior.Size, hyperparameters..(hyperparameters + own.Length));
                priors.Add((prior, own.Length));
                terms[predictor].Add(new PlacedTerm(term.Slots, place));
                values += prior.Size;
                hyperparameters += own.Length;
            }
        }

        foreach (SharedUse use in model.SharedUses)
        {
            Placement owned = terms[use.Owner].First(placed => placed.Place.Term == use.Term).Place;
            Placement scaled = owned with { Scale = model.Hyperparameters.IndexOf(use.Scale) };
            terms[use.Borrower].Add(new PlacedTerm(use.Slots, scaled));
        }

        return new LatentLayout(priors, terms);
    }
}
