using System.CommandLine;

namespace Elgm.Cli;

/// <summary>Finds words for a command line that does not parse.</summary>
internal static class ParseErrors
{
    public static string Explain(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        bool isRoot = command.Subcommands.Count > 0;
        string help = isRoot ? "elgm --help" : $"elgm {command.Name} --help";
        if (isRoot && parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-'))
        {
            IEnumerable<string> commands = command.Subcommands.Select(known => known.Name);
            return $"unknown command '{word}'; {Wording.Suggest(word, commands)}";
        }

        // An unknown option can be taken for an argument, which pushes a real argument out, so it is looked for first.
        string[] options = [.. command.Options.SelectMany(option => option.Aliases.Append(option.Name))];
        string? unknown = parsed
            .Tokens.Select(token => token.Value.Split('=')[0])
            .FirstOrDefault(token => LooksLikeOption(token) && !options.Contains(token));
        if (unknown is not null)
            return $"unknown option '{unknown}'; {Wording.Suggest(unknown, options.Append("--help").Distinct())}";
        if (parsed.UnmatchedTokens is [var extra, ..])
            return $"unexpected argument '{extra}'; put a formula or a prior in quotes, and see '{help}'";

        Argument? missing = command.Arguments.FirstOrDefault(own => parsed.GetResult(own) is not { Tokens.Count: > 0 });
        string fault = missing is null ? parsed.Errors[0].Message.TrimEnd('.') : $"{missing.Name} is missing";
        return $"{fault}; see '{help}'";
    }

    /// <summary>A negative number does not, and nor do - and -- alone.</summary>
    private static bool LooksLikeOption(string token) =>
        token is ['-', var second, ..] && !char.IsAsciiDigit(second) && token != "--";
}
