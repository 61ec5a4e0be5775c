using System.CommandLine;
using System.Globalization;
using System.Numerics;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary>Declares options, and reads their values.</summary>
internal static class Usage
{
    /// <summary>An option with one value, which the methods below interpret so that the messages are Elgm's own.</summary>
    public static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    public static Option<string> Threads() => Text("--threads", "N", "The most threads to use; every core by default.");

    public static Option<string> Sheet() =>
        Text("--sheet", "NAME", "A workbook's sheet; by default the only one that fits.");

    /// <summary>Adds options in the order in which the help lists them.</summary>
    public static void AddOptions(this Command command, params Option[] options)
    {
        foreach (Option option in options)
            command.Add(option);
    }

    public static bool IsGiven(ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>The last part of a command line that gives an option; the first part if none does.</summary>
    public static ParseResult Giving(ParseResult[] parts, Option option) =>
        Array.FindLast(parts, part => IsGiven(part, option)) ?? parts[0];

    /// <summary>The number that an option gives.</summary>
    public static double? Number(ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not { } given)
            return null;
        return double.TryParse(given, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw new InputException($"{option.Name} takes a number, and '{given}' is not one");
    }

    /// <summary>The whole number that an option gives.</summary>
    public static T? Integer<T>(ParseResult parsed, Option<string> option)
        where T : struct, IBinaryInteger<T>
    {
        if (parsed.GetValue(option) is not { } given)
            return null;
        return T.TryParse(given, CultureInfo.InvariantCulture, out T value)
            ? value
            : throw new InputException($"{option.Name} takes a whole number, and '{given}' is not one or is too large");
    }

    /// <summary>The member of an enumeration that an option names.</summary>
    public static T? Choice<T>(ParseResult parsed, Option<string> option)
        where T : struct, Enum
    {
        if (parsed.GetValue(option) is not { } given)
            return null;
        T[] members = Enum.GetValues<T>();
        string[] names = Array.ConvertAll(members, Json.Spell);
        int found = Array.FindIndex(names, name => name.Equals(given, StringComparison.OrdinalIgnoreCase));
        return found >= 0
            ? members[found]
            : throw new InputException($"{option.Name} cannot be '{given}'; {Wording.Suggest(given, names)}");
    }
}
