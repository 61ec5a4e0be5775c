namespace Elgm.Models;

/// <summary>The latent terms that a formula writes as functions.</summary>
internal static class TermCatalogue
{
    public static IReadOnlyDictionary<string, Func<ITermCall, LatentTerm>> ByName { get; } =
        new Dictionary<string, Func<ITermCall, LatentTerm>>
        {
            ["iid"] = GroupTerm.Read,
            ["ar1"] = Autoregression.Read,
            ["rw1"] = call => WalkTerm.Read(call, order: 1),
            ["rw2"] = call => WalkTerm.Read(call, order: 2),
            ["s"] = SplineTerm.Read,
            ["besag"] = BesagTerm.Read,
            ["bym2"] = Bym2Term.Read,
            ["generic"] = GenericTerm.Read,
            ["matern"] = MaternTerm.Read,
            ["spde"] = SpdeTerm.Read,
        };
}
