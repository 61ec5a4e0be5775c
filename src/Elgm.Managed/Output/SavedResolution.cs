using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Models;

namespace Elgm.Output;

/// <summary>In a saved fit: every prior, the basis of the fixed effects, and the layout of the latent field.</summary>
internal sealed class SavedResolution(Archive arrays)
{
    /// <summary>Whether a rebuilt model has its latent values where the saved one had them.</summary>
    public static bool HasLayout(JsonElement document, Problem problem)
    {
        if (document.Optional("resolved") is { } resolved)
        {
            var rebuilt = JsonElement.Parse(Layout(problem).ToJsonString());
            return JsonElement.DeepEquals(resolved.GetProperty("layout"), rebuilt);
        }

        // Version 1 has only each term's label and size.
        return problem.Effects.Select(set => $"{set.Label}[{set.Levels.Count}]").SequenceEqual(document.Texts("terms"));
    }

    public JsonObject Write(Problem problem) =>
        new()
        {
            ["priors"] = Json.Array(problem.Priors, FitSummary.Describe),
            ["bases"] = Json.Array(problem.Fixed.Parts, part => Write(part.Basis)),
            ["layout"] = Layout(problem),
            ["fineness"] = problem.Augmentation?.Fineness,
        };

    /// <summary>Version 1 has no bases, and has its priors only in its summary.</summary>
    public Resolution Read(JsonElement document)
    {
        JsonElement? resolved = document.Optional("resolved");
        ParameterPrior[] priors = (resolved ?? document.GetProperty("summary")).Each("priors", ReadPrior);
        return new Resolution(priors.ToDictionary(prior => prior.Name), resolved?.Each("bases", ReadBasis))
        {
            Fineness = resolved?.Optional("fineness")?.GetDouble(),
        };
    }

    private static ParameterPrior ReadPrior(JsonElement prior) =>
        new(prior.Text("name"), Prior.Parse(prior.Text("prior")), prior.Flag("default"), prior.Flag("centred"));

    /// <summary>The fixed effects come first, as a set with no label.</summary>
    private static JsonArray Layout(Problem problem) =>
        Json.Array([new EffectSet("", problem.Fixed.Names), .. problem.Effects], Describe);

    private static JsonObject Describe(EffectSet set) =>
        new()
        {
            ["label"] = set.Label,
            ["size"] = set.Levels.Count,
            ["names_crc"] = Checksum(set.Levels),
        };

    /// <summary>CRC-32C of the names in UTF-16, each followed by a line feed. There may be millions of them.</summary>
    private static uint Checksum(IEnumerable<string> names)
    {
        uint sum = uint.MaxValue;
        foreach (string name in names)
        {
            foreach (char letter in name)
                sum = BitOperations.Crc32C(sum, (ushort)letter);
            sum = BitOperations.Crc32C(sum, (ushort)'\n');
        }

        return ~sum;
    }

    private JsonObject Write(CoefficientBasis basis) =>
        new() { ["means"] = arrays.Add(basis.Means), ["steps"] = Json.Array(basis.Steps, Write) };

    private JsonObject Write(BasisStep step) =>
        new()
        {
            ["column"] = step.Column,
            ["weights"] = arrays.Add(step.Weights),
            ["vanishes"] = step.Vanishes,
        };

    private CoefficientBasis ReadBasis(JsonElement basis) =>
        new(arrays.Finite(basis.GetProperty("means")), basis.Each("steps", ReadStep));

    private BasisStep ReadStep(JsonElement step) =>
        new(step.Integer("column"), arrays.Finite(step.GetProperty("weights")), step.Flag("vanishes"));
}
