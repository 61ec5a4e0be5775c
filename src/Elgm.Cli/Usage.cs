using System.CommandLine;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary>Reads options, and finds words for a command line that does not parse.</summary>
internal static class Usage
{
    public static string Explain(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = command.Subcommands.Count > 0 ? "elgm --help" : $"elgm {command.Name} --help";

        // An unknown option can be taken for an argument, which pushes a real argument out, so it is looked for first.
        string[] options = [.. command.Options.SelectMany(option => option.Aliases.Append(option.Name))];
        string? option = parsed
            .Tokens.Select(token => token.Value.Split('=')[0])
            .FirstOrDefault(token =>
                token is ['-', not (>= '0' and <= '9'), ..] and not "--" && !options.Contains(token)
            );
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-'))
            return $"unknown command '{word}'; {Wording.Suggest(word, command.Subcommands.Select(known => known.Name))}";
        if (option is not null)
            return $"unknown option '{option}'; {Wording.Suggest(option, options.Append("--help").Distinct())}";
        if (parsed.UnmatchedTokens is [var extra, ..])
            return $"unexpected argument '{extra}'; put a formula or a prior in quotes, and see '{help}'";
        if (
            command.Arguments.FirstOrDefault(argument => parsed.GetResult(argument) is not { Tokens.Count: > 0 }) is
            { } missing
        )
            return $"{missing.Name} is missing; see '{help}'";
        return $"{parsed.Errors[0].Message.TrimEnd('.')}; see '{help}'";
    }

    /// <summary>An option with one value, which the methods below interpret so that the messages are Elgm's own.</summary>
    public static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    public static Option<string> Threads() => Text("--threads", "N", "The most threads to use; every core by default.");

    public static Option<string> Sheet() =>
        Text("--sheet", "NAME", "A workbook's sheet; by default the only one that fits.");

    /// <summary>The number that an option gives.</summary>
    public static double? Number(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } given ? null
        : double.TryParse(
            given,
            System.Globalization.NumberStyles.Float,
            System.Globalization.CultureInfo.InvariantCulture,
            out double value
        )
            ? value
        : throw new InputException($"{option.Name} takes a number, and '{given}' is not one");

    /// <summary>The member of an enumeration that an option names.</summary>
    public static T? Choice<T>(ParseResult parsed, Option<string> option)
        where T : struct, Enum
    {
        if (parsed.GetValue(option) is not { } given)
            return null;
        T[] members = Enum.GetValues<T>();
        int found = Array.FindIndex(members, member =>
            Json.Spell(member).Equals(given, StringComparison.OrdinalIgnoreCase)
        );
        return found >= 0
            ? members[found]
            : throw new InputException(
                $"{option.Name} cannot be '{given}'; {Wording.Suggest(given, members.Select(Json.Spell))}"
            );
    }

    /// <summary>The whole number that an option gives.</summary>
    public static T? Integer<T>(ParseResult parsed, Option<string> option)
        where T : struct, System.Numerics.IBinaryInteger<T> =>
        parsed.GetValue(option) is not { } given ? null
        : T.TryParse(given, System.Globalization.CultureInfo.InvariantCulture, out T value) ? value
        : throw new InputException($"{option.Name} takes a whole number, and '{given}' is not one or is too large");
}
