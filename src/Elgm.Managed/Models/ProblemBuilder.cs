using Elgm.Algebra;
using Elgm.Execution;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// Turns a model into what inference works on: Z on sorted and merged rows, Q(θ), and a bound likelihood.
/// </summary>
internal sealed class ProblemBuilder(Specification specification, Simd simd, bool mergeRows)
{
    private readonly ModelStructure _model = specification.Structure;

    /// <summary>Only a lone response is ever sharded.</summary>
    private Ranks Shards => _model.Responses[0].Rows.Shards;

    /// <param name="widen">Adds entries to the pattern of H; null for none.</param>
    public Problem Build(Action<PatternBuilder>? widen)
    {
        RequireNothingLeftToShare();
        Hyperparameter[] hyperparameters = specification.Hyperparameters();
        foreach (ResponseStructure response in _model.Responses)
            RequireNoise(response, hyperparameters);
        Dictionary<ResponseStructure, RowOrder> orders = _model.Responses.ToDictionary(response => response, OrderRows);
        var coefficients = new Coefficients([
            .. from response in _model.Responses
            from predictor in response.Predictors
            select FixedEffectsOf(response, predictor, orders[response]),
        ]);
        var layout = LatentLayout.Of(_model, coefficients);

        Augmentation? augmentation = Augment(layout);
        if (augmentation is not null)
            layout = layout with { Priors = [.. layout.Priors, (new FlatPrior(augmentation.Size), 0)] };

        PatternBuilder pattern = LatentField.Declare([.. layout.Priors.Select(part => part.Prior)]);
        widen?.Invoke(pattern);
        ResponseBinder BinderOf(ResponseStructure response) =>
            new(_model, response, orders[response], coefficients, layout);
        BoundLikelihood likelihood = _model.Responses is [var only]
            ? BinderOf(only).Bind(pattern, augmentation).Likelihood
            : new JointLikelihood([.. _model.Responses.Select(response => BinderOf(response).Bind(null))], pattern);

        var field = new LatentField(layout.Priors, likelihood.Pattern);
        var problem = new Problem(likelihood, field, new HyperSpace(hyperparameters), coefficients)
        {
            Effects = _model.Effects,
            Placements = _model.Predictors.ConvertAll(own => layout.Terms[own].Select(term => term.Place).ToArray()),
            Priors =
            [
                .. coefficients.Parts.SelectMany(part => part.Priors),
                .. specification.Describe(hyperparameters),
            ],
            Observations = CountOverShards(_model.Responses.Sum(response => response.Likelihood.Observations)),
            DistinctRows = CountOverShards(orders.Values.Sum(order => order.Rows)),
            Warnings = Shards.Union(_model.Responses.SelectMany(own => WarningsOf(own, orders[own], coefficients))),
            Shards = Shards,
            Augmentation = augmentation,
        };
        return problem with { Likelihood = likelihood.Summed(problem.Start()) };
    }

    /// <summary>A large field with a sparse prior is worth keeping sparse. A saved fit keeps the choice that it made.</summary>
    private Augmentation? Augment(LatentLayout layout)
    {
        // Beyond the first, the dense factor is the cost; beyond the second, its passes, which take rows times values.
        const int ManyValues = 400;
        const double ManyProducts = 5e6;
        const int FewestValues = 50;
        const double MostFilled = 0.1;
        if (specification.StaysDense || _model.Responses is not [var only])
            return null;
        if (specification.Settled is { } settled)
            return settled.Fineness is { } fineness ? only.Likelihood.Augment(only.Strata, fineness) : null;

        double size = layout.Priors.Sum(part => part.Prior.Size);
        double entries = layout.Priors.Sum(part => (double)part.Prior.Entries.Length);
        bool isLarge = size >= ManyValues || (size >= FewestValues && size * only.Likelihood.Rows >= ManyProducts);
        bool isWorthwhile = isLarge && entries < MostFilled * size * size / 2;
        return isWorthwhile ? only.Likelihood.Augment(only.Strata, null) : null;
    }

    private void RequireNothingLeftToShare()
    {
        SharedTerm? shared = _model.Predictors.SelectMany(predictor => predictor.Shared).FirstOrDefault();
        if (shared is not null && _model.Responses.Count == 1)
        {
            throw new InputException(
                $"'{shared.Label}' is shared, but the model has no other response; join it to one"
            );
        }
    }

    /// <summary>
    /// A prior of the user's own on the noise may keep it from zero, and a fit that was saved has been made.
    /// </summary>
    private void RequireNoise(ResponseStructure response, Hyperparameter[] hyperparameters)
    {
        IEnumerable<Hyperparameter> chosen = hyperparameters[_model.HyperparametersOf(response)];
        bool hasDefaults = chosen.Zip(response.Hyperparameters).All(pair => pair.First.Prior == pair.Second.Prior);
        if (hasDefaults && specification.Settled is null)
            ExactFit.Refuse(response);
    }

    private RowOrder OrderRows(ResponseStructure response)
    {
        Likelihood likelihood = response.Likelihood;
        Slot[] keys =
        [
            new Slot(0, response.Strata),
            .. likelihood.Keys,
            .. likelihood.Thresholds?.Slots ?? [],
            .. response.Predictors.SelectMany(predictor => predictor.Keys),
            .. _model.SharedUsesBy(response).SelectMany(use => use.Slots),
        ];
        return RowOrder.Of(likelihood.Rows, keys, mergeRows && likelihood.MergesRows, new DesignSums(Shards));
    }

    private FixedEffects FixedEffectsOf(ResponseStructure response, PredictorStructure predictor, RowOrder order)
    {
        Likelihood likelihood = response.Likelihood;
        var columns = new FixedColumns(
            predictor.Fixed,
            predictor.Prefix,
            order,
            response.Rows,
            likelihood.Family.LevelCancels
        );
        var builder = new FixedEffectsBuilder(columns, predictor.Scale, likelihood.Thresholds, simd);
        if (specification.Settled is not { } settled)
            return builder.FromData(ChosenPrior);
        if (settled.Bases is null)
            return builder.FromData(settled.PriorOf);
        return builder.FromSettled(settled.PriorOf, settled.Bases[_model.Predictors.IndexOf(predictor)]);
    }

    private ParameterPrior? ChosenPrior(string coefficient) =>
        specification.Priors.ForCoefficient(coefficient) is { } chosen
            ? new ParameterPrior(coefficient, chosen, isDefault: false)
            : null;

    private int CountOverShards(int rows)
    {
        double total = Shards.Total(rows);
        if (total > int.MaxValue)
            throw new InputException($"the shards have over {Wording.Count(int.MaxValue, "row")}, which is the limit");
        return (int)total;
    }

    private IEnumerable<string> WarningsOf(ResponseStructure response, RowOrder order, Coefficients coefficients)
    {
        IEnumerable<LatentTerm> terms = response.Predictors.SelectMany(predictor => predictor.Latent);
        FixedEffects first = coefficients.Parts[_model.Predictors.IndexOf(response.Predictors[0])];
        string[] aliased =
        [
            .. response.Predictors.SelectMany(own => coefficients.Parts[_model.Predictors.IndexOf(own)].Aliased),
        ];
        string[] warnings =
        [
            .. response.Source?.Warnings ?? [],
            .. response.Likelihood.Warnings,
            .. terms.SelectMany(term => term.Warnings).Distinct(),
            .. DesignWarnings.Of(response, order, aliased),
            .. StrataAliasing.Warnings(response, order, first, simd),
        ];
        return warnings.Select(response.About);
    }
}
