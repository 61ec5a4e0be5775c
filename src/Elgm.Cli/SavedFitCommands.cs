using System.CommandLine;
using Elgm.Data;
using Elgm.Output;
using Elgm.Readers;

namespace Elgm.Cli;

/// <summary>The commands that work on one saved fit.</summary>
internal static class SavedFitCommands
{
    public static Command Summary(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Print the summary as JSON." };
        return Of("summary", "Print a saved fit.", "elgm summary results", [], [json], (parsed, posterior) =>
        {
            terminal.Warn(posterior.Warnings);
            if (parsed.GetValue(json))
                terminal.Output.WriteLine(posterior.ToJson());
            else
                TextReport.Write(terminal.Output, posterior, null);
        });
    }

    public static Command Sample(Terminal terminal)
    {
        (Option<string> samples, Option<string> seed) = (
            Usage.Text("--samples", "N", "How many draws; 1000 by default."),
            Usage.Text("--seed", "N", "Their seed; the fit's by default.")
        );
        return Of(
            "sample",
            "Print joint posterior draws from a saved fit, as CSV.",
            "elgm sample results --samples 4000 > draws.csv",
            [],
            [samples, seed],
            (parsed, posterior) =>
                posterior
                    .Sample(
                        Usage.Integer<int>(parsed, samples) ?? 1000,
                        Usage.Integer<long>(parsed, seed) ?? posterior.Fitted.Options.Seed,
                        terminal.Interruption
                    )
                    .WriteCsv(terminal.Output, terminal.Interruption)
        );
    }

    public static Command Predict(Terminal terminal)
    {
        var rows = new Argument<string>("NEW") { Description = "A data file with the predictors' columns." };
        Option<string> scale = Usage.Text(
            "--scale",
            "S",
            "link (the default) for the predictor, or response for the mean response."
        );
        Option<string> exceed = Usage.Text("--exceed", "X", "Add the probability of being above X, on that scale.");
        Option<string> predictor = Usage.Text(
            "--predictor",
            "NAME",
            "A further predictor, a response's level, or a response of a joint model."
        );
        Option<string> sheet = Usage.Sheet();
        return Of(
            "predict",
            "Print the posterior at new rows, as CSV with a row for each.",
            "elgm predict results sites.csv --scale response --exceed 0.2",
            [rows],
            [scale, exceed, predictor, sheet],
            (parsed, posterior) =>
            {
                (PredictionScale chosen, double? threshold) = (
                    Usage.Choice<PredictionScale>(parsed, scale) ?? PredictionScale.Link,
                    Usage.Number(parsed, exceed)
                );
                Table table = Tables.Read(
                    parsed.GetRequiredValue(rows),
                    sheet: parsed.GetValue(sheet),
                    threads: posterior.Fitted.Options.Threads
                );
                Prediction prediction = posterior.Predict(table, chosen, parsed.GetValue(predictor) ?? "");
                (Summary[] summaries, double[]? above) = (
                    prediction.Summarize(terminal.Interruption),
                    threshold is { } limit ? prediction.Exceedance(limit, terminal.Interruption) : null
                );
                terminal.Output.WriteLine($"{CsvTables.SummaryHeader}{(above is null ? "" : ",exceed")}");
                foreach ((int row, Summary summary) in summaries.Index())
                    terminal.Output.WriteLine(
                        $"{CsvTables.Cells(summary)}{(above is null ? "" : $",{CsvText.Number(above[row])}")}"
                    );
            }
        );
    }

    private static Command Of(
        string name,
        string description,
        string example,
        Argument[] arguments,
        Option[] options,
        Action<ParseResult, Posterior> run
    )
    {
        (var folder, Option<string> threads) = (
            new Argument<string>("DIR") { Description = "The folder that elgm fit --out wrote, or its fit.elgm." },
            Usage.Threads()
        );
        var command = new Command(name, $"{description}\n\nExample:\n  {example}") { folder };
        Array.ForEach(arguments, command.Add);
        Array.ForEach([.. options, threads], command.Add);
        command.SetAction(parsed =>
            run(parsed, Posterior.Load(parsed.GetRequiredValue(folder), Usage.Integer<int>(parsed, threads)))
        );
        return command;
    }
}
