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
        _fitted = fitted;
        _response = response;
        Predictor[] ordered = response.InOrder(given);
        Count = CountRows(ordered, rows);
        _designs = [.. response.Predictors.Zip(ordered, DesignWhenNeeded)];
    }

    public int Count { get; }

    public NewDesign this[int predictor] => _designs[predictor].Value;

    /// <summary>Joint draws of one predictor.</summary>
    public double[][] Draw(int predictor, Link link, int count, long seed, CancellationToken cancellation)
    {
        DrawFinisher At(double[] hyperparameters)
        {
            DrawFinisher eta = this[predictor].Finisher(hyperparameters);
            return (latent, stream) => Array.ConvertAll(eta(latent, stream), value => link.ToMean(value));
        }

        return new Sampler(_fitted).Draw(count, seed, Count, At, cancellation);
    }

    /// <summary>Joint draws of any function of each row's distribution.</summary>
    public double[][] Draw(
        Func<Row<double>, int, RandomStream, double> value,
        int count,
        long seed,
        CancellationToken cancellation
    )
    {
        DrawFinisher At(double[] hyperparameters) => FinisherOf(value, hyperparameters);
        return new Sampler(_fitted).Draw(count, seed, Count, At, cancellation);
    }

    /// <summary>Terms that are all constant make one row.</summary>
    private static int CountRows(Predictor[] predictors, int? rows)
    {
        IEnumerable<int?> ofTerms = predictors.SelectMany(own => own.Terms).Select(term => term.Rows);
        int[] lengths = [.. ofTerms.Append(rows).OfType<int>().Distinct()];
        if (lengths.Length > 1)
            throw new InputException($"the new terms differ in length: {lengths[0]} and {lengths[1]} rows");
        return lengths.FirstOrDefault(1);
    }

    private Lazy<NewDesign> DesignWhenNeeded(PredictorStructure fitted, Predictor terms)
    {
        NewDesign Build()
        {
            int index = _fitted.Model.Structure.Predictors.IndexOf(fitted);
            var predictor = NewPredictor.Of(fitted, terms, _fitted.Problem, index);
            return NewDesign.Of(Count, predictor, _fitted.Options.ResolvedBackend);
        }

        return new(Build);
    }

    private DrawFinisher FinisherOf(Func<Row<double>, int, RandomStream, double> value, double[] hyperparameters)
    {
        var likelihood = (RowLikelihood)_response.Likelihood;
        DrawFinisher[] predictors = [.. _designs.Select(design => design.Value.Finisher(hyperparameters))];
        double[] own = hyperparameters[_fitted.Model.Structure.HyperparametersOf(_response)];
        Range thresholds = PlacesOfThresholds();

        double[] Finish(double[] latent, RandomStream stream)
        {
            double[][] eta = Array.ConvertAll(predictors, finish => finish(latent, stream));
            double[] cuts = latent[thresholds];
            double[] values = new double[Count];
            for (int i = 0; i < Count; i++)
            {
                double[] etaOfRow = Array.ConvertAll(eta, predictor => predictor[i]);
                Row<double> row = likelihood.RowOf(etaOfRow, [], own, Math.Exp);
                values[i] = value(cuts.Length == 0 ? row : row with { Own = cuts }, i, stream);
            }

            return values;
        }

        return Finish;
    }

    /// <summary>Any thresholds are the last of the first predictor's fixed effects.</summary>
    private Range PlacesOfThresholds()
    {
        int predictor = _fitted.Model.Structure.Predictors.IndexOf(_response.Predictors[0]);
        int end = _fitted.Problem.Fixed.FirstOf(predictor + 1);
        int count = _response.Likelihood.Thresholds?.Names.Length ?? 0;
        return (end - count)..end;
    }
}
