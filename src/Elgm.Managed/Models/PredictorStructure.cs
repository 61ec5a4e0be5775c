using Elgm.Data;

namespace Elgm.Models;

/// <summary>One predictor's terms by kind, with the names and default priors of their parameters.</summary>
internal sealed class PredictorStructure
{
    public required string Name { get; init; }

    /// <summary>What the names of its parameters start with.</summary>
    public required string Prefix { get; init; }

    public required IReadOnlyList<FixedTerm> Fixed { get; init; }

    public required IReadOnlyList<LatentTerm> Latent { get; init; }

    public required IReadOnlyList<SharedTerm> Shared { get; init; }

    /// <summary>The sum of the offsets; empty for none.</summary>
    public required ReadOnlyMemory<double> Offset { get; init; }

    public required PredictorScale Scale { get; init; }

    public required IReadOnlyList<string> Coefficients { get; init; }

    /// <summary>Those of each latent term.</summary>
    public required IReadOnlyList<Hyperparameter[]> TermHyperparameters { get; init; }

    /// <summary>The names of its terms' latent values.</summary>
    public IEnumerable<EffectSet> Effects =>
        Latent.SelectMany(term => term.Effects).Select(set => set with { Label = Prefix + set.Label });

    /// <summary>Everything that tells one row from another.</summary>
    public IEnumerable<Slot> Keys =>
        [.. Fixed.Select(term => term.Slot), .. Latent.SelectMany(term => term.Slots), new Slot(0, Values: Offset)];

    /// <summary>The likelihood's predictor number <paramref name="index"/>.</summary>
    public static PredictorStructure Of(
        Predictor predictor,
        int index,
        Likelihood likelihood,
        string responsePrefix,
        FittedRows rows
    )
    {
        foreach (Term term in predictor.Terms)
            term.Validate();
        string prefix = predictor.Name == "" ? responsePrefix : $"{responsePrefix}{predictor.Name}:";
        FixedTerm[] fixedTerms = [.. predictor.Terms.OfType<FixedTerm>()];
        LatentTerm[] latentTerms = [.. predictor.Terms.OfType<LatentTerm>()];
        string[] coefficients = [.. fixedTerms.SelectMany(term => term.Names), .. likelihood.Thresholds?.Names ?? []];
        ReadOnlyMemory<double> offset = predictor.SumOffsets();
        PredictorScale scale = likelihood.Scale(index, offset.Span);

        // With no fixed effect, the latent terms must carry the response's level too.
        double spread = coefficients.Length > 0 ? scale.Spread : double.Hypot(scale.Spread, scale.Centre);
        Hyperparameter[] HyperparametersOf(LatentTerm term) =>
            [.. term.Hyperparameters(spread, rows).Select(own => own with { Name = prefix + own.Name })];

        return new()
        {
            Name = predictor.Name,
            Prefix = prefix,
            Fixed = fixedTerms,
            Latent = latentTerms,
            Shared = [.. predictor.Terms.OfType<SharedTerm>()],
            Offset = offset,
            Scale = scale,
            Coefficients = Array.ConvertAll(coefficients, name => prefix + name),
            TermHyperparameters = Array.ConvertAll(latentTerms, HyperparametersOf),
        };
    }
}
