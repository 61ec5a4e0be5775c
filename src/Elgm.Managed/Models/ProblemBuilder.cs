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
    public static Problem Build(ModelStructure model, PriorChoices choices, Simd simd, bool mergeRows)
    {
        Hyperparameter[] hyperparameters = choices.Apply(model.Hyperparameters);
        var order = RowOrder.Of(
            model.Likelihood.Observations,
            [.. model.Fixed.Select(term => term.Slot), .. model.Latent.SelectMany(term => term.Slots), new Slot(0, Values: model.Offset)],
            mergeRows);

        // The latent field is the fixed effects and then each latent term.
        var fixedEffects = new FixedEffects(model.Fixed, order, choices, model.Scale, simd);
        List<LatentPrior> priors = [fixedEffects.Prior];
        List<Slot> slots = [.. fixedEffects.Slots];
        foreach (LatentTerm term in model.Latent)
        {
            int first = priors.Sum(prior => prior.Size);
            slots.AddRange(term.Slots.Select(slot => order.Arrange(slot).Shift(first)));
            priors.Add(term.CreatePrior());
        }

        BoundLikelihood likelihood = model.Likelihood.Bind(new DesignMatrix(order, slots, order.Arrange(model.Offset)), LatentField.Declare(priors));
        int[] counts = [0, .. model.TermHyperparameters.Select(own => own.Count)];
        return new Problem(likelihood, new LatentField([.. priors.Zip(counts)], likelihood.Pattern), new HyperSpace(hyperparameters), fixedEffects)
        {
            Effects = [.. model.Latent.SelectMany(term => term.Effects)],
            Priors = [.. fixedEffects.Priors, .. hyperparameters.Select((h, k) => new ParameterPrior(h.Name, h.Prior, h.Prior == model.Hyperparameters[k].Prior))],
            Observations = model.Likelihood.Observations,
            DistinctRows = order.Rows,
            Warnings = [.. model.Warnings, .. model.Likelihood.Warnings, .. DesignWarnings.Of(model, order, fixedEffects)],
        };
    }
}
