using System.CommandLine;

namespace Elgm.Cli;

/// <summary>Parses the arguments, runs a command, and turns every failure into one message and an exit status.</summary>
internal static class CommandLine
{
    private const int BadInput = 2, FitFailed = 3;

    public static int Run(string[] arguments, TextWriter output, TextWriter errors)
    {
        var fit = new FitCommand(output, errors);
        var root = new Command("elgm", "Bayesian inference for extended latent Gaussian models.")
        {
            fit,
            new MeshCommand(output, errors),
            new GraphCommand(output, errors),
            new InfoCommand(output),
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };
        try
        {
            string[][] parts = arguments is ["fit", ..] ? Split(arguments) : [arguments];
            ParseResult parsed = Parse(root, parts[0]);
            fit.Further.AddRange(parts.Skip(1).Select(part => Parse(root, ["fit", .. part])));
            int status = parsed.Invoke(new InvocationConfiguration { Output = output, Error = errors, EnableDefaultExceptionHandler = false });
            output.Flush();
            return status;
        }
        catch (Exception failure)
        {
            string message = failure switch
            {
                ElgmException => failure.Message,
                InsufficientMemoryException => $"the fit failed: {failure.Message}",
                OutOfMemoryException => "the fit failed: there is not enough memory",
                IOException => $"cannot write the results: {failure.Message}",
                _ => $"the fit failed on a fault in Elgm itself ({failure.GetType().Name}: {failure.Message}); please report it",
            };
            errors.WriteLine($"elgm: {message.ReplaceLineEndings(" ")}");
            return failure is InputException ? BadInput : FitFailed;
        }
    }

    private static string[][] Split(string[] arguments) =>
        Array.IndexOf(arguments, FitCommand.Separator) is var at and >= 0 ? [arguments[..at], .. Split(arguments[(at + 1)..])] : [arguments];

    /// <summary>A data file's name may start with @, so response files are off.</summary>
    private static ParseResult Parse(Command root, string[] arguments)
    {
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Action is System.CommandLine.Invocation.ParseErrorAction ? throw new InputException(Usage.Explain(parsed)) : parsed;
    }
}
