using Elgm.Latent;
using Elgm.Likelihoods;
using Elgm.Priors;

namespace Elgm.Models;

/// <summary>A model without its priors: a likelihood and terms that have been checked against each other.</summary>
internal sealed class ModelStructure
{
    /// <summary>Fixed effects are a dense block of H, and one of this order takes about a second to factorise.</summary>
    public const int MostCoefficients = 5000;

    public ModelStructure(Likelihood likelihood, IReadOnlyList<Term> terms)
    {
        if (terms.FirstOrDefault(term => term.Rows is { } rows && rows != likelihood.Observations) is { } odd)
            throw new InputException($"'{odd.Label}' has {Wording.Count(odd.Rows!.Value, "row")} but the response has {likelihood.Observations}");
        (Likelihood, Fixed, Latent) = (likelihood, [.. terms.OfType<FixedTerm>()], [.. terms.OfType<LatentTerm>()]);
        Coefficients = [.. Fixed.SelectMany(term => term.Names)];
        RequireFewCoefficients(Coefficients.Count, "the model");

        Offset = Sum([.. terms.OfType<OffsetTerm>()]);
        Scale = likelihood.Scale(Offset.Span);

        // With no fixed effect, the latent terms must carry the response's level too.
        double spread = Coefficients.Count > 0 ? Scale.Spread : double.Hypot(Scale.Spread, Scale.Centre);
        TermHyperparameters = [.. Latent.Select(term => term.Hyperparameters(spread))];
        Hyperparameters = [.. TermHyperparameters.SelectMany(own => own), .. likelihood.Hyperparameters(Scale)];
        if (Coefficients.Count + Latent.Count + Hyperparameters.Count == 0)
            throw new InputException("the model has no parameter to estimate");
        IEnumerable<string> names = Coefficients.Concat(Hyperparameters.Select(hyperparameter => hyperparameter.Name));
        if (names.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
            throw new InputException($"two of the model's parameters would be called '{repeated}'; remove a term or rename a column");
    }

    public Likelihood Likelihood { get; }

    public IReadOnlyList<FixedTerm> Fixed { get; }

    public IReadOnlyList<LatentTerm> Latent { get; }

    /// <summary>The sum of the offsets; empty for none.</summary>
    public ReadOnlyMemory<double> Offset { get; }

    public PredictorScale Scale { get; }

    public IReadOnlyList<string> Coefficients { get; }

    /// <summary>Those of each latent term.</summary>
    public IReadOnlyList<IReadOnlyList<Hyperparameter>> TermHyperparameters { get; }

    /// <summary>The latent terms' and then the likelihood's, with their default priors.</summary>
    public IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    /// <summary>How many of the table's rows were left out for a missing value.</summary>
    public int DroppedRows { get; init; }

    /// <summary>What the user should know about the way that the data were read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static void RequireFewCoefficients(double count, string owner)
    {
        if (count > MostCoefficients)
        {
            throw new InputException(
                $"{owner} has {Wording.Count(count, "fixed effect")} and the limit is {MostCoefficients}; make a factor with many levels a group, as in (1|g)");
        }
    }

    private static ReadOnlyMemory<double> Sum(OffsetTerm[] offsets)
    {
        if (offsets.Length < 2)
            return offsets.FirstOrDefault()?.Values ?? default;
        double[] sum = new double[offsets[0].Values.Length];
        foreach (OffsetTerm offset in offsets)
        {
            for (int i = 0; i < sum.Length; i++)
                sum[i] += offset.Values.Span[i];
        }

        return sum;
    }
}
