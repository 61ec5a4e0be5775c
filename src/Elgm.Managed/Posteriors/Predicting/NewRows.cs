using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;
using DrawFinisher = System.Func<double[], Elgm.Numerics.RandomStream, double[]>;

namespace Elgm.Posteriors;

/// <summary>One response's predictors at new rows.</summary>
internal sealed class NewRows
{
    private readonly FittedModel _fitted;
    private readonly ResponseStructure _response;
    private readonly Lazy<NewDesign>[] _designs;

    /// <param name="fitted">The fit.</param>
    /// <param name="response">The response.</param>
    /// <param name="given">Its terms at the rows.</param>
    /// <param name="rows">Their number, if the terms need not show it.</param>
    public NewRows(FittedModel fitted, ResponseStructure response, IReadOnlyList<Predictor> given, int? rows)
    {
        Predictor[] ordered = response.InOrder(given);
        int[] lengths =
        [
            .. ordered.SelectMany(own => own.Terms).Select(term => term.Rows).Append(rows).OfType<int>().Distinct(),
        ];
        Count =
            lengths.Length <= 1
                ? lengths.FirstOrDefault(1)
                : throw new InputException($"the new terms differ in length: {lengths[0]} and {lengths[1]} rows");
        (_fitted, _response) = (fitted, response);
        _designs =
        [
            .. response.Predictors.Zip(ordered, (own, terms) =>
                new Lazy<NewDesign>(() =>
                    NewDesign.Of(
                        Count,
                        NewPredictor.Of(own, terms, fitted.Problem, fitted.Model.Structure.Predictors.IndexOf(own)),
                        fitted.Options.ResolvedBackend
                    )
                )
            ),
        ];
    }

    public int Count { get; }

    public NewDesign this[int predictor] => _designs[predictor].Value;

    /// <summary>Joint draws of one predictor.</summary>
    public double[][] Draw(int predictor, Link link, int count, long seed, CancellationToken cancellation) =>
        Draw(
            count,
            seed,
            hyperparameters =>
            {
                DrawFinisher eta = this[predictor].Finisher(hyperparameters);
                return (latent, stream) => Array.ConvertAll(eta(latent, stream), value => link.ToMean(value));
            },
            cancellation
        );

    /// <summary>Joint draws of any function of each row's distribution.</summary>
    public double[][] Draw(
        Func<Row<double>, int, RandomStream, double> value,
        int count,
        long seed,
        CancellationToken cancellation
    )
    {
        (var likelihood, ModelStructure model) = ((RowLikelihood)_response.Likelihood, _fitted.Model.Structure);
        int end = _fitted.Problem.Fixed.FirstOf(model.Predictors.IndexOf(_response.Predictors[0]) + 1),
            thresholds = likelihood.Thresholds?.Names.Length ?? 0;
        return Draw(
            count,
            seed,
            hyperparameters =>
            {
                (DrawFinisher[] finishers, double[] own) = (
                    [.. _designs.Select(design => design.Value.Finisher(hyperparameters))],
                    hyperparameters[model.HyperparametersOf(_response)]
                );
                return (latent, stream) =>
                {
                    (double[][] eta, double[] cuts) = (
                        Array.ConvertAll(finishers, finish => finish(latent, stream)),
                        latent[(end - thresholds)..end]
                    );
                    return SmallMatrix.Vector(Count, i =>
                    {
                        Row<double> row = likelihood.RowOf(
                            Array.ConvertAll(eta, predictor => predictor[i]),
                            [],
                            own,
                            Math.Exp
                        );
                        return value(thresholds == 0 ? row : row with { Own = cuts }, i, stream);
                    });
                };
            },
            cancellation
        );
    }

    private double[][] Draw(
        int count,
        long seed,
        Func<double[], DrawFinisher> atHyperparameters,
        CancellationToken cancellation
    ) => new Sampler(_fitted).Draw(count, seed, Count, atHyperparameters, cancellation);
}
