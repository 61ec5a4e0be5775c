using System.CommandLine;

namespace Elgm.Cli;

/// <summary>Parses the arguments, runs a command, and turns every failure into one message and an exit status.</summary>
internal static class CommandLine
{
    private const int BadInput = 2;
    private const int FitFailed = 3;
    private const int Interrupted = 130;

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
        var fit = new FitCommand(terminal);
        var root = new Command("elgm", Summary)
        {
            fit,
            new SummaryCommand(terminal),
            new SampleCommand(terminal),
            new PredictCommand(terminal),
            new CompareCommand(terminal),
            new ExtractCommand(terminal),
            new MeshCommand(terminal),
            new GraphCommand(terminal),
            new InfoCommand(terminal),
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };
        string[][] parts = arguments is ["fit", ..] ? Split(arguments) : [arguments];
        ParseResult parsed = Parse(root, parts[0]);
        fit.Further.AddRange(parts.Skip(1).Select(part => Parse(root, ["fit", .. part])));
        var configuration = new InvocationConfiguration
        {
            Output = terminal.Output,
            Error = terminal.Errors,
            EnableDefaultExceptionHandler = false,
        };
        int status = parsed.Invoke(configuration);
        terminal.Output.Flush();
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
            terminal.Errors.WriteLine($"elgm: {Describe(failure).ReplaceLineEndings(" ")}");
            return failure is InputException ? BadInput : FitFailed;
        }
    }

    private static string Describe(Exception failure) =>
        failure switch
        {
            ElgmException => failure.Message,
            InsufficientMemoryException => $"the fit failed: {failure.Message}",
            OutOfMemoryException => "the fit failed: there is not enough memory",
            IOException or UnauthorizedAccessException => $"cannot write the results: {failure.Message}",
            _ => "the fit failed on a fault in Elgm itself "
                + $"({failure.GetType().Name}: {failure.Message}); please report it",
        };

    /// <summary>The arguments of each response of a joint model.</summary>
    private static string[][] Split(string[] arguments)
    {
        int separator = Array.IndexOf(arguments, FitCommand.Separator);
        return separator < 0 ? [arguments] : [arguments[..separator], .. Split(arguments[(separator + 1)..])];
    }

    /// <summary>A data file's name may start with @, so response files are off.</summary>
    private static ParseResult Parse(Command root, string[] arguments)
    {
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Action is System.CommandLine.Invocation.ParseErrorAction
            ? throw new InputException(ParseErrors.Explain(parsed))
            : parsed;
    }
}
