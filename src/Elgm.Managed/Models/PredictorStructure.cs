namespace Elgm.Models;

/// <summary>One predictor's terms by kind, with the names and default priors of their parameters.</summary>
internal sealed class PredictorStructure
{
    public PredictorStructure(Predictor predictor, int index, Likelihood likelihood, string responsePrefix)
    {
        foreach (Term term in predictor.Terms)
            term.Validate();
        (Name, Prefix) = (predictor.Name, predictor.Name == "" ? responsePrefix : $"{responsePrefix}{predictor.Name}:");
        (Fixed, Latent, Offset) = (
            [.. predictor.Terms.OfType<FixedTerm>()],
            [.. predictor.Terms.OfType<LatentTerm>()],
            predictor.SumOffsets()
        );
        Coefficients =
        [
            .. Fixed
                .SelectMany(term => term.Names)
                .Concat(likelihood.Thresholds?.Names ?? [])
                .Select(name => Prefix + name),
        ];
        Shared = [.. predictor.Terms.OfType<SharedTerm>()];
        Scale = likelihood.Scale(index, Offset.Span);

        // With no fixed effect, the latent terms must carry the response's level too.
        double spread = Coefficients.Count > 0 ? Scale.Spread : double.Hypot(Scale.Spread, Scale.Centre);
        TermHyperparameters =
        [
            .. Latent.Select(term =>
                term.Hyperparameters(spread).Select(h => h with { Name = Prefix + h.Name }).ToArray()
            ),
        ];
    }

    public string Name { get; }

    /// <summary>What the names of its parameters start with.</summary>
    public string Prefix { get; }

    public IReadOnlyList<FixedTerm> Fixed { get; }

    public IReadOnlyList<LatentTerm> Latent { get; }

    public IReadOnlyList<SharedTerm> Shared { get; }

    /// <summary>The sum of the offsets; empty for none.</summary>
    public ReadOnlyMemory<double> Offset { get; }

    public PredictorScale Scale { get; }

    public IReadOnlyList<string> Coefficients { get; }

    /// <summary>Those of each latent term.</summary>
    public IReadOnlyList<Hyperparameter[]> TermHyperparameters { get; }

    /// <summary>Everything that tells one row from another.</summary>
    public IEnumerable<Slot> Keys =>
        [.. Fixed.Select(term => term.Slot), .. Latent.SelectMany(term => term.Slots), new Slot(0, Values: Offset)];
}
