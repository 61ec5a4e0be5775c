using System.CommandLine;
using System.Text.Json.Nodes;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary><c>elgm compare DIR DIR...</c>.</summary>
internal sealed class CompareCommand : Command
{
    private const string Summary = """
        Rank saved fits of the same observations by marginal likelihood, WAIC and leave-one-out.

        Example:
          elgm compare poisson negbinomial
        """;

    private static readonly string[] Headings =
    [
        "fit",
        "log marginal likelihood",
        "WAIC",
        "se",
        "leave-one-out elpd",
        "se",
        "less the best",
        "se",
    ];

    private readonly Argument<string[]> _folders = new("DIR")
    {
        Description = "Folders that elgm fit --out wrote.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _samples = Usage.Text(
        "--samples",
        "N",
        "The draws from each fit; 4000 by default."
    );
    private readonly Option<string> _seed = Usage.Text("--seed", "N", "Their seed; 0 by default.");
    private readonly Option<string> _threads = Usage.Threads();
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON." };

    public CompareCommand(Terminal terminal)
        : base("compare", Summary)
    {
        Add(_folders);
        this.AddOptions(_samples, _seed, _threads, _json);
        SetAction(parsed => Run(parsed, terminal));
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        int? threads = Usage.Integer<int>(parsed, _threads);
        int samples = Usage.Integer<int>(parsed, _samples) ?? 4000;
        long seed = Usage.Integer<long>(parsed, _seed) ?? 0;
        IEnumerable<(string, Posterior)> fits = parsed
            .GetRequiredValue(_folders)
            .Select(folder => (folder, Posterior.Load(folder, threads)));
        IReadOnlyList<Comparison> ranked = Comparison.Of(fits, samples, seed, terminal.Interruption);

        terminal.Warn(ranked.SelectMany(Warnings));
        if (parsed.GetValue(_json))
            terminal.Output.WriteLine(new JsonObject { ["fits"] = Json.Array(ranked, Describe) }.ToText());
        else
            TextReport.WriteTable(terminal.Output, [Headings, .. ranked.Select(Cells)]);
    }

    private static IEnumerable<string> Warnings(Comparison fit)
    {
        IEnumerable<string> own = fit.Assessment?.Warnings ?? ["a partial likelihood has no WAIC or leave-one-out"];
        return own.Select(warning => $"{fit.Name}: {warning}");
    }

    private static string[] Cells(Comparison fit)
    {
        List<double> values = [fit.LogMarginalLikelihood];
        if (fit.Assessment is { Waic: var waic, LeaveOneOut: var leaveOneOut })
        {
            // The deviance is −2 elpd, so its error is twice the elpd's.
            values.AddRange([waic.Deviance, 2 * waic.StandardError]);
            values.AddRange([leaveOneOut.Elpd, leaveOneOut.StandardError]);
            values.AddRange([fit.Difference, fit.DifferenceError]);
        }

        return [fit.Name, .. values.Select(value => double.IsFinite(value) ? FitText.Fixed(value, 1) : "none")];
    }

    private static JsonObject Describe(Comparison fit) =>
        new()
        {
            ["name"] = fit.Name,
            ["log_marginal_likelihood"] = fit.LogMarginalLikelihood,
            ["waic"] = Describe(fit.Assessment?.Waic),
            ["dic"] = Describe(fit.Assessment?.Dic),
            ["leave_one_out"] = Describe(fit.Assessment?.LeaveOneOut),
            ["difference"] = Finite(fit.Difference),
            ["difference_error"] = Finite(fit.DifferenceError),
            ["warnings"] = Json.Array(fit.Assessment?.Warnings ?? []),
        };

    private static JsonObject? Describe(Criterion? criterion) =>
        criterion is null
            ? null
            : new()
            {
                ["elpd"] = Finite(criterion.Elpd),
                ["standard_error"] = Finite(criterion.StandardError),
                ["effective_parameters"] = Finite(criterion.EffectiveParameters),
            };

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
