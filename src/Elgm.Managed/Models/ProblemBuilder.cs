using Elgm.Algebra;
using Elgm.Execution;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// Turns a model into what inference works on: Z on sorted and merged rows, Q(θ), and a bound likelihood. The latent field
/// is each predictor's fixed effects, and then each predictor's latent terms.
/// </summary>
internal sealed class ProblemBuilder
{
    private readonly ModelStructure _model;
    private readonly Dictionary<ResponseStructure, RowOrder> _orders;
    private readonly Coefficients _coefficients;
    private readonly List<(LatentPrior Prior, int Hyperparameters)> _priors;
    private readonly Dictionary<(PredictorStructure, LatentTerm), Placement> _placements = [];

    private ProblemBuilder(Specification specification, Simd simd, bool mergeRows)
    {
        ModelStructure model = specification.Structure;
        _model = model;
        _orders = model.Responses.ToDictionary(
            response => response,
            response =>
                RowOrder.Of(
                    response.Likelihood.Rows,
                    [
                        new Slot(0, response.Strata),
                        .. response.Likelihood.Keys,
                        .. response.Likelihood.Thresholds?.Slots ?? [],
                        .. response.Predictors.SelectMany(predictor => predictor.Keys),
                        .. model.SharedUsesBy(response).SelectMany(use => use.Slots),
                    ],
                    mergeRows && response.Likelihood.MergesRows,
                    new DesignSums(Shards)
                )
        );
        _coefficients = new([
            .. model.Responses.SelectMany(response =>
                response.Predictors.Select(predictor => FixedEffectsOf(specification, response, predictor, simd))
            ),
        ]);
        _priors = [.. _coefficients.Parts.Select(part => (part.Prior, 0))];
        foreach (PredictorStructure predictor in model.Predictors)
        {
            foreach ((LatentTerm term, Hyperparameter[] own) in predictor.Latent.Zip(predictor.TermHyperparameters))
            {
                (int first, int firstHyperparameter) = (
                    _priors.Sum(entry => entry.Prior.Size),
                    _priors.Sum(entry => entry.Hyperparameters)
                );
                _priors.Add((term.CreatePrior(), own.Length));
                _placements[(predictor, term)] = new(
                    term,
                    first,
                    _priors[^1].Prior.Size,
                    firstHyperparameter..(firstHyperparameter + own.Length)
                );
            }
        }
    }

    private Ranks Shards => _model.Responses[0].Recipe?.Table.Shards ?? Ranks.One;

    public static Problem Build(Specification specification, Simd simd, bool mergeRows, Action<PatternBuilder>? widen)
    {
        ModelStructure model = specification.Structure;
        if (
            model.Responses.Count == 1
            && model.Predictors.SelectMany(predictor => predictor.Shared).FirstOrDefault() is { } shared
        )
            throw new InputException(
                $"'{shared.Label}' is shared, but the model has no other response; join it to one"
            );
        Hyperparameter[] hyperparameters = specification.Settled is { } settled
            ? [.. model.Hyperparameters.Select(h => h with { Prior = settled.PriorOf(h.Name).Prior })]
            : specification.Priors.Apply(model.Hyperparameters);
        var own = new ProblemBuilder(specification, simd, mergeRows);
        PatternBuilder builder = LatentField.Declare([.. own._priors.Select(entry => entry.Prior)]);
        widen?.Invoke(builder);
        BoundLikelihood likelihood = model.Responses is [var only]
            ? own.Bind(only, builder).Likelihood
            : new JointLikelihood([.. model.Responses.Select(response => own.Bind(response, null))], builder);
        return new Problem(
            likelihood,
            new LatentField(own._priors, likelihood.Pattern),
            new HyperSpace(hyperparameters),
            own._coefficients
        )
        {
            Effects = model.Effects,
            Placements =
            [
                .. model.Predictors.Select(predictor => own.TermsOf(predictor).Select(term => term.Place).ToArray()),
            ],
            Priors =
            [
                .. own._coefficients.Parts.SelectMany(part => part.Priors),
                .. hyperparameters.Select(
                    (h, k) =>
                        specification.Settled?.PriorOf(h.Name)
                        ?? new ParameterPrior(h.Name, h.Prior, h.Prior == model.Hyperparameters[k].Prior)
                ),
            ],
            Observations = own.Count(model.Responses.Sum(response => response.Likelihood.Observations)),
            DistinctRows = own.Count(own._orders.Values.Sum(order => order.Rows)),
            Warnings = own.Shards.Union(model.Responses.SelectMany(own.WarningsOf)),
            Shards = own.Shards,
        };
    }

    private FixedEffects FixedEffectsOf(
        Specification specification,
        ResponseStructure response,
        PredictorStructure predictor,
        Simd simd
    )
    {
        Likelihood likelihood = response.Likelihood;
        var columns = new FixedColumns(
            predictor.Fixed,
            predictor.Prefix,
            _orders[response],
            likelihood.Family.LevelCancels
        );
        var builder = new FixedEffectsBuilder(columns, predictor.Scale, likelihood.Thresholds, simd);
        if (specification.Settled is not { } settled)
            return builder.FromData(name =>
                specification.Priors.ForCoefficient(name) is { } chosen
                    ? new ParameterPrior(name, chosen, isDefault: false)
                    : null
            );
        return settled.Bases is null
            ? builder.FromData(settled.PriorOf)
            : builder.FromSettled(settled.PriorOf, settled.Bases[_model.Predictors.IndexOf(predictor)]);
    }

    /// <summary>A predictor's own latent terms, and then those that it shares.</summary>
    private IEnumerable<(IReadOnlyList<Slot> Slots, Placement Place)> TermsOf(PredictorStructure predictor) =>
        [
            .. predictor.Latent.Select(term => (term.Slots, _placements[(predictor, term)])),
            .. _model
                .SharedUses.Where(use => use.Borrower == predictor)
                .Select(use =>
                    (
                        use.Slots,
                        _placements[(use.Owner, use.Term)] with
                        {
                            Scale = _model.Hyperparameters.IndexOf(use.Scale),
                        }
                    )
                ),
        ];

    /// <summary>Binds a response to the values that it touches, laid out as in a model of its own. For a lone response, that is the whole field.</summary>
    private JointPart Bind(ResponseStructure response, PatternBuilder? whole)
    {
        (RowOrder order, Range hyperparameters) = (_orders[response], _model.HyperparametersOf(response));
        (List<int> sources, List<int> scales) = ([], []);
        List<Slot> Take(IEnumerable<Slot> arranged, int first, int size, int scale = -1)
        {
            List<Slot> slots = [.. arranged.Select(slot => slot.Shift(sources.Count))];
            sources.AddRange(Enumerable.Range(first, size));
            scales.AddRange(Enumerable.Repeat(scale < 0 ? -1 : scale - hyperparameters.Start.Value, size));
            return slots;
        }

        List<Slot>[] slots =
        [
            .. response
                .Predictors.Select(predictor => _model.Predictors.IndexOf(predictor))
                .Select(p =>
                    Take(_coefficients.Parts[p].Slots, _coefficients.FirstOf(p), _coefficients.Parts[p].Names.Length)
                ),
        ];
        int firstThreshold = sources.Count - (response.Likelihood.Thresholds?.Names.Length ?? 0);
        foreach ((PredictorStructure predictor, List<Slot> own) in response.Predictors.Zip(slots))
            own.AddRange(
                TermsOf(predictor)
                    .SelectMany(term =>
                        Take(term.Slots.Select(order.Arrange), term.Place.First, term.Place.Size, term.Place.Scale)
                    )
            );
        DesignMatrix[] z =
        [
            .. response.Predictors.Zip(slots, (predictor, own) =>
                new DesignMatrix(order, own, order.Arrange(predictor.Offset))
            ),
            .. (response.Likelihood.Thresholds?.Slots ?? []).Select(slot => new DesignMatrix(
                order,
                [order.Arrange(slot).Shift(firstThreshold)]
            )),
        ];
        PatternBuilder builder = whole ?? new PatternBuilder(sources.Count);
        return new(
            response.Likelihood.Bind(z, response.Strata, builder),
            [.. sources],
            [.. scales],
            response.Hyperparameters.Count,
            (hyperparameters.Start.Value - FirstOfLikelihoods)..(hyperparameters.End.Value - FirstOfLikelihoods)
        );
    }

    private int Count(int rows) =>
        Shards.Total(rows) is var all and <= int.MaxValue
            ? (int)all
            : throw new InputException(
                $"the shards have over {Wording.Count(int.MaxValue, "row")}, which is the limit"
            );

    private int FirstOfLikelihoods => _priors.Sum(entry => entry.Hyperparameters);

    private IEnumerable<string> WarningsOf(ResponseStructure response) =>
        (
            (IEnumerable<string>)
                [
                    .. response.Warnings,
                    .. response.Likelihood.Warnings,
                    .. response
                        .Predictors.SelectMany(predictor => predictor.Latent)
                        .SelectMany(term => term.Warnings)
                        .Distinct(),
                    .. DesignWarnings.Of(
                        response,
                        _orders[response],
                        [
                            .. response.Predictors.SelectMany(predictor =>
                                _coefficients.Parts[_model.Predictors.IndexOf(predictor)].Aliased
                            ),
                        ]
                    ),
                ]
        ).Select(warning => response.Name == "" ? warning : $"{response.Name}: {warning}");
}
