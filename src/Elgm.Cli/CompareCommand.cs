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

    public CompareCommand(Terminal terminal)
        : base("compare", Summary)
    {
        var folders = new Argument<string[]>("DIR")
        {
            Description = "Folders that elgm fit --out wrote.",
            Arity = ArgumentArity.OneOrMore,
        };
        (Option<string> samples, Option<string> seed) = (
            Usage.Text("--samples", "N", "The draws from each fit; 4000 by default."),
            Usage.Text("--seed", "N", "Their seed; 0 by default.")
        );
        (Option<string> threads, var json) = (
            Usage.Threads(),
            new Option<bool>("--json") { Description = "Print JSON." }
        );
        Add(folders);
        Array.ForEach<Option>([samples, seed, threads, json], Add);
        SetAction(parsed =>
        {
            IReadOnlyList<Comparison> ranked = Comparison.Of(
                parsed
                    .GetRequiredValue(folders)
                    .Select(folder => (folder, Posterior.Load(folder, Usage.Integer<int>(parsed, threads)))),
                Usage.Integer<int>(parsed, samples) ?? 4000,
                Usage.Integer<long>(parsed, seed) ?? 0,
                terminal.Interruption
            );
            terminal.Warn(
                ranked.SelectMany(fit =>
                    (fit.Assessment?.Warnings ?? ["a partial likelihood has no WAIC or leave-one-out"]).Select(
                        warning => $"{fit.Name}: {warning}"
                    )
                )
            );
            if (parsed.GetValue(json))
                terminal.Output.WriteLine(new JsonObject { ["fits"] = Json.Array(ranked, Describe) }.ToText());
            else
                TextReport.WriteTable(
                    terminal.Output,
                    [
                        [
                            "fit",
                            "log marginal likelihood",
                            "WAIC",
                            "se",
                            "leave-one-out elpd",
                            "se",
                            "less the best",
                            "se",
                        ],
                        .. ranked.Select(Cells),
                    ]
                );
        });
    }

    private static string[] Cells(Comparison fit) =>
        [
            fit.Name,
            .. (
                fit.Assessment is { Waic: var waic, LeaveOneOut: var left }
                    ?
                    [
                        waic.Deviance,
                        2 * waic.StandardError,
                        left.Elpd,
                        left.StandardError,
                        fit.Difference,
                        fit.DifferenceError,
                    ]
                    : (double[])[]
            )
                .Prepend(fit.LogMarginalLikelihood)
                .Select(value => double.IsFinite(value) ? FitText.Fixed(value, 1) : "none"),
        ];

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
