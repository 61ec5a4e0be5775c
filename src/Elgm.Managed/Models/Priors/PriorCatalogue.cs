using System.Globalization;

namespace Elgm.Models;

/// <summary>The priors that can be written as text, such as <c>gamma(2, rate = 0.5)</c>.</summary>
internal static class PriorCatalogue
{
    public static IReadOnlyList<PriorKind> All { get; } =
    [
        NormalPrior.Kind,
        ExponentialPrior.Kind,
        GammaPrior.Kind,
        LogNormalPrior.Kind,
        HalfNormalPrior.Kind,
        HalfCauchyPrior.Kind,
        LogUniformPrior.Kind,
        UniformPrior.Kind,
        UniformPowerPrior.Kind,
        BetaPrior.Kind,
        LkjPrior.Kind,
        PcSdPrior.Kind,
        PcRangePrior.Kind,
        FixedPrior.Kind,
    ];

    public static PriorDensity Parse(string text)
    {
        int open = text.IndexOf('(', StringComparison.Ordinal);
        if (open < 0 || !text.EndsWith(')'))
        {
            throw new InputException(
                $"the prior '{text}' should be a distribution with its arguments in brackets, such as normal(0, 10)"
            );
        }

        string name = text[..open].Trim();
        PriorKind? kind = All.FirstOrDefault(kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (kind is null)
        {
            string advice = Wording.Suggest(name, All.Select(known => known.Name));
            throw new InputException($"unknown distribution '{name}' in the prior '{text}'; {advice}");
        }

        string inside = text[(open + 1)..^1].Trim();
        string[] given = inside == "" ? [] : inside.Split(',', StringSplitOptions.TrimEntries);
        string usage = $"the prior '{text}' should read {name}({string.Join(", ", kind.Arguments)})";
        return kind.Make(ParseArguments(given, kind.Arguments, usage));
    }

    /// <summary>As in R, named arguments take their places first, and the others fill what is left in order.</summary>
    private static double[] ParseArguments(string[] given, string[] names, string usage)
    {
        if (given.Length != names.Length)
            throw new InputException(usage);

        string?[] texts = new string?[names.Length];
        foreach (string argument in given.OrderBy(argument => !argument.Contains('=', StringComparison.Ordinal)))
        {
            string[] parts = argument.Split('=', 2, StringSplitOptions.TrimEntries);
            int place = parts.Length == 2 ? Array.IndexOf(names, parts[0]) : Array.IndexOf(texts, null);
            if (place < 0 || texts[place] is not null)
                throw new InputException(usage);
            texts[place] = parts[^1];
        }

        return Array.ConvertAll(texts, text => ParseNumber(text!, usage));
    }

    private static double ParseNumber(string text, string usage) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw new InputException($"{usage}, and '{text}' is not a number");
}
