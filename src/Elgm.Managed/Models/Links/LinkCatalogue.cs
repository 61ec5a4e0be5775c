using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>The function behind each <see cref="Link"/>.</summary>
internal static class LinkCatalogue
{
    private static readonly LinkFunction[] All =
    [
        new IdentityLink(),
        new LogLink(),
        new LogitLink(),
        new ProbitLink(),
        new CloglogLink(),
    ];

    public static LinkFunction Function(this Link link)
    {
        foreach (LinkFunction function in All)
        {
            if (function.Link == link)
                return function;
        }

        throw new InputException($"there is no link '{link}'");
    }

    /// <summary>The name that the command takes.</summary>
    public static string Spelling(this Link link) => link.ToString().ToLowerInvariant();

    /// <inheritdoc cref="LinkFunction.ToPredictor"/>
    public static double ToPredictor(this Link link, double mean) => link.Function().ToPredictor(mean);

    /// <summary>g⁻¹(η).</summary>
    public static double ToMean(this Link link, double eta) => link.Function().Expand(eta).Value;

    /// <inheritdoc cref="LinkFunction.LogProbabilities"/>
    public static (Recorded LogP, Recorded LogQ) LogProbabilities(this Link link, Recorded eta) =>
        link.Function().LogProbabilities(eta);
}
