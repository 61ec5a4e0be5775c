using System.CommandLine;
using Elgm.Data;
using Elgm.Output;
using Elgm.Readers;

namespace Elgm.Cli;

/// <summary><c>elgm predict DIR NEW</c>.</summary>
internal sealed class PredictCommand : SavedFitCommand
{
    private const string Help = """
        Print the posterior at new rows, as CSV with a row for each.

        Example:
          elgm predict results sites.csv --scale response --exceed 0.2
        """;

    private readonly Argument<string> _rows = new("NEW") { Description = "A data file with the predictors' columns." };
    private readonly Option<string> _scale = Usage.Text(
        "--scale",
        "S",
        "link (the default) for the predictor, or response for the mean response."
    );
    private readonly Option<string> _exceed = Usage.Text(
        "--exceed",
        "X",
        "Add the probability of being above X, on that scale."
    );
    private readonly Option<string> _predictor = Usage.Text(
        "--predictor",
        "NAME",
        "A further predictor, a response's level, or a response of a joint model."
    );
    private readonly Option<string> _sheet = Usage.Sheet();
    private readonly NotationOptions _notation = new();

    public PredictCommand(Terminal terminal)
        : base("predict", Help, terminal)
    {
        Add(_rows);
        this.AddOptions([_scale, _exceed, _predictor, _sheet, .. _notation.All, Threads]);
    }

    protected override void Run(ParseResult parsed, Posterior posterior, Terminal terminal)
    {
        PredictionScale scale = Usage.Choice<PredictionScale>(parsed, _scale) ?? PredictionScale.Link;
        double? threshold = Usage.Number(parsed, _exceed);
        Table rows = ReadRows(parsed, posterior.Fitted.Options.Threads);
        terminal.Warn(rows.Warnings);

        Prediction prediction = posterior.Predict(rows, scale, parsed.GetValue(_predictor) ?? "");
        terminal.Warn(prediction.Warnings);
        Summary[] summaries = prediction.Summarize(terminal.Interruption);
        double[]? above = threshold is null ? null : prediction.Exceedance(threshold.Value, terminal.Interruption);
        Write(summaries, above, terminal.Output);
    }

    private static void Write(Summary[] summaries, double[]? above, TextWriter output)
    {
        output.WriteLine(above is null ? CsvTables.SummaryHeader : $"{CsvTables.SummaryHeader},exceed");
        for (int row = 0; row < summaries.Length; row++)
        {
            string cells = CsvTables.Cells(summaries[row]);
            output.WriteLine(above is null ? cells : $"{cells},{CsvText.Number(above[row])}");
        }
    }

    private Table ReadRows(ParseResult parsed, int? threads)
    {
        Table rows = Tables.Read(parsed.GetRequiredValue(_rows), sheet: parsed.GetValue(_sheet), threads: threads);
        return _notation.Of(parsed, [parsed]).ApplyTo(rows);
    }
}
