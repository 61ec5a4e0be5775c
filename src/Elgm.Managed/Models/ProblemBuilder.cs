using Elgm.Algebra;
using Elgm.Calculus;
using Elgm.Design;
using Elgm.Inference;
using Elgm.Latent;
using Elgm.Likelihoods;
using Elgm.Priors;

namespace Elgm.Models;

/// <summary>Turns a model into what inference works on: Z on sorted and merged rows, Q(θ), and a bound likelihood.</summary>
internal static class ProblemBuilder
{
    /// <param name="model">The structure.</param>
    /// <param name="choices">The user's priors.</param>
    /// <param name="simd">The vector width.</param>
    /// <param name="mergeRows">Whether equal rows may be merged.</param>
    /// <param name="widen">Adds entries to the pattern of H, so that Σ is known there too.</param>
    public static Problem Build(ModelStructure model, PriorChoices choices, Simd simd, bool mergeRows, Action<PatternBuilder>? widen)
    {
        Hyperparameter[] hyperparameters = choices.Apply(model.Hyperparameters);
        var order = RowOrder.Of(
            model.Likelihood.Rows,
            [new Slot(0, model.Strata), .. model.Likelihood.Keys, .. model.Predictors.SelectMany(predictor => predictor.Keys)],
            mergeRows && model.Likelihood.MergesRows);

        // The latent field is each predictor's fixed effects, and then each predictor's latent terms.
        var coefficients = new Coefficients([.. model.Predictors.Select(predictor =>
            new FixedEffects(predictor.Fixed, predictor.Prefix, order, choices, predictor.Scale, model.Likelihood.Family.IsStratified, simd))]);
        List<(LatentPrior Prior, int Hyperparameters)> priors = [.. coefficients.Parts.Select(part => (part.Prior, 0))];
        var designs = new List<DesignMatrix>();
        var placements = new List<Placement[]>();
        foreach ((int p, PredictorStructure predictor) in model.Predictors.Index())
        {
            List<Slot> slots = [.. coefficients.Parts[p].Slots.Select(slot => slot.Shift(coefficients.FirstOf(p)))];
            placements.Add(new Placement[predictor.Latent.Count]);
            foreach ((int t, LatentTerm term) in predictor.Latent.Index())
            {
                (int first, int firstHyperparameter) = (priors.Sum(entry => entry.Prior.Size), priors.Sum(entry => entry.Hyperparameters));
                slots.AddRange(term.Slots.Select(slot => order.Arrange(slot).Shift(first)));
                priors.Add((term.CreatePrior(), predictor.TermHyperparameters[t].Length));
                placements[p][t] = new(first, priors[^1].Prior.Size, firstHyperparameter..(firstHyperparameter + priors[^1].Hyperparameters));
            }

            designs.Add(new DesignMatrix(order, slots, order.Arrange(predictor.Offset)));
        }

        PatternBuilder builder = LatentField.Declare([.. priors.Select(entry => entry.Prior)]);
        widen?.Invoke(builder);
        BoundLikelihood likelihood = model.Likelihood.Bind([.. designs], model.Strata, builder);
        return new Problem(likelihood, new LatentField(priors, likelihood.Pattern), new HyperSpace(hyperparameters), coefficients)
        {
            Effects = model.Effects,
            Placements = placements,
            Priors =
            [
                .. coefficients.Parts.SelectMany(part => part.Priors),
                .. hyperparameters.Select((h, k) => new ParameterPrior(h.Name, h.Prior, h.Prior == model.Hyperparameters[k].Prior)),
            ],
            Observations = model.Likelihood.Observations,
            DistinctRows = order.Rows,
            Warnings = [.. model.Warnings, .. model.Likelihood.Warnings, .. DesignWarnings.Of(model, order, coefficients)],
        };
    }
}
