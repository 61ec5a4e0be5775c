namespace Elgm.Models;

/// <summary>The built-in families.</summary>
internal static class FamilyCatalogue
{
    public static IReadOnlyList<FamilyKind> All { get; } =
    [
        new Gaussian(),
        new Lognormal(),
        new StudentT(),
        new Binomial("bernoulli", ResponseForm.Binary),
        new Binomial(),
        new BetaBinomial(),
        new Beta(),
        new Poisson(),
        new NegativeBinomial(),
        new Gamma(),
        new Tweedie(),
        new ZeroInflated(new Poisson()),
        new ZeroInflated(new NegativeBinomial()),
        new ZeroInflated(new Binomial()),
        new Hurdle(new Poisson()),
        new Hurdle(new NegativeBinomial()),
        new Ordinal(),
        new Multinomial(),
        new Weibull(),
        new ConditionalLogit(),
        new Cox(),
    ];

    /// <summary>The family of this name, in any case.</summary>
    public static FamilyKind Named(string name) =>
        All.FirstOrDefault(kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"unknown family '{name}'; {Wording.Suggest(name, All.Select(kind => kind.Name))}");
}
