using System.CommandLine;

namespace Elgm.Cli;

/// <summary>Parses the arguments, runs a command, and turns every failure into one message and an exit status.</summary>
internal static class CommandLine
{
    private const int BadInput = 2,
        FitFailed = 3,
        Interrupted = 130;

    private const string Summary = """
        Bayesian inference for extended latent Gaussian models.

        Examples:
          elgm fit counts.csv 'y ~ x + (1|site)' --family poisson --out results
          elgm predict results new.csv --scale response
          elgm fit --help
        """;

    public static int Run(string[] arguments, Terminal terminal)
    {
        int status = Guarded(terminal, () =>
        {
            terminal = terminal with { Ranks = arguments is ["fit", ..] ? Mpi.MpiRanks.Join() : null };
            int own = Invoke(arguments, terminal);
            terminal.Ranks?.Leave();
            return own;
        });

        // The other ranks may be waiting for this one.
        if (status != 0)
            terminal.Ranks?.Abort(status);
        return status;
    }

    private static int Invoke(string[] arguments, Terminal terminal)
    {
        (TextWriter output, TextWriter errors, var fit) = (terminal.Output, terminal.Errors, new FitCommand(terminal));
        var root = new Command("elgm", Summary)
        {
            fit,
            SavedFitCommands.Summary(terminal),
            SavedFitCommands.Sample(terminal),
            SavedFitCommands.Predict(terminal),
            new CompareCommand(terminal),
            new ExtractCommand(terminal),
            new MeshCommand(terminal),
            new GraphCommand(terminal),
            new InfoCommand(output),
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };
        string[][] parts = arguments is ["fit", ..] ? Split(arguments) : [arguments];
        ParseResult parsed = Parse(root, parts[0]);
        fit.Further.AddRange(parts.Skip(1).Select(part => Parse(root, ["fit", .. part])));
        int status = parsed.Invoke(
            new InvocationConfiguration
            {
                Output = output,
                Error = errors,
                EnableDefaultExceptionHandler = false,
            }
        );
        output.Flush();
        terminal.Interruption.ThrowIfCancellationRequested();
        return status;
    }

    private static int Guarded(Terminal terminal, Func<int> run)
    {
        try
        {
            return run();
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (Exception failure)
        {
            string message = failure switch
            {
                ElgmException => failure.Message,
                InsufficientMemoryException => $"the fit failed: {failure.Message}",
                OutOfMemoryException => "the fit failed: there is not enough memory",
                IOException or UnauthorizedAccessException => $"cannot write the results: {failure.Message}",
                _ =>
                    $"the fit failed on a fault in Elgm itself ({failure.GetType().Name}: {failure.Message}); please report it",
            };
            terminal.Errors.WriteLine($"elgm: {message.ReplaceLineEndings(" ")}");
            return failure is InputException ? BadInput : FitFailed;
        }
    }

    private static string[][] Split(string[] arguments) =>
        Array.IndexOf(arguments, FitCommand.Separator) is var at and >= 0
            ? [arguments[..at], .. Split(arguments[(at + 1)..])]
            : [arguments];

    /// <summary>A data file's name may start with @, so response files are off.</summary>
    private static ParseResult Parse(Command root, string[] arguments)
    {
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Action is System.CommandLine.Invocation.ParseErrorAction
            ? throw new InputException(Usage.Explain(parsed))
            : parsed;
    }
}
