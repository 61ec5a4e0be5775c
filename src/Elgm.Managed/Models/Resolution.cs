namespace Elgm.Models;

/// <summary>
/// What a fit settled about a model's parameters. A saved fit is rebuilt with it, and not with today's defaults.
/// </summary>
/// <param name="Priors">Every parameter's prior, by its name.</param>
/// <param name="Bases">
/// The basis of each predictor's fixed effects. It is null for a fit saved in format version 1, whose bases and means
/// come from all its rows, whatever their weights.
/// </param>
internal sealed record Resolution(
    IReadOnlyDictionary<string, ParameterPrior> Priors,
    IReadOnlyList<CoefficientBasis>? Bases
)
{
    /// <summary>The fineness of the fit's <see cref="Augmentation"/>; null if it had none.</summary>
    public double? Fineness { get; init; }

    public ParameterPrior PriorOf(string name) =>
        Priors.GetValueOrDefault(name) ?? throw new InputException("its parameters are not those of its model");
}
