using System.Globalization;

namespace Elgm.Cli;

/// <summary>A fit as tables for a person to read.</summary>
internal static class TextReport
{
    public static void Write(TextWriter output, ResponseRequest[] responses, Posterior posterior, Timings timings)
    {
        FitRecord record = posterior.Record;
        string dropped = posterior.DroppedRows > 0 ? $" ({Wording.Count(posterior.DroppedRows, "incomplete row")} dropped)" : "";
        foreach (ResponseRequest response in responses)
            output.WriteLine(responses.Length == 1 ? response.Formula : $"{response.Name}: {response.Formula}");
        output.WriteLine($"{string.Join(" and ", responses.Select(response => response.Chosen))}, {Wording.Count(posterior.Observations, "observation")}{dropped}");

        WriteTables(output, posterior.Parameters);

        output.WriteLine();
        output.WriteLine("Priors");
        foreach (ParameterPrior prior in posterior.Priors)
            output.WriteLine($"  {prior}{(prior.IsCentred ? "  (default, at the covariates' means)" : prior.IsDefault ? "  (default)" : "")}");

        output.WriteLine();
        output.WriteLine($"Log marginal likelihood {Fixed(posterior.LogMarginalLikelihood, 2)}");
        output.WriteLine(
            $"Strategy {Usage.Spell(record.Strategy)}, {Usage.Spell(record.Rule)} rule{(record.Rule == QuadratureRule.Ccd ? "" : $" with k = {record.Points}")}, {Wording.Count(record.Nodes, "node")}, " +
            $"{Wording.Count(record.LatentValues, "latent value")}");
        output.WriteLine(
            $"BLAS {record.Backend.Blas}, factorisation {record.Factorisation}, {record.Backend.Simd}, " +
            $"{Wording.Count(record.Threads, "thread")}, {Fixed(timings.Total, 2)} s");
    }

    /// <summary>A table per kind of parameter, with their columns in line.</summary>
    private static void WriteTables(TextWriter output, IReadOnlyList<Marginal> parameters)
    {
        var lines = new List<string[]>();
        foreach (IGrouping<ParameterKind, Marginal> kind in parameters.GroupBy(parameter => parameter.Kind))
        {
            lines.Add([]);
            lines.Add([kind.Key == ParameterKind.Fixed ? "Fixed effects" : "Hyperparameters", "mean", "sd", "2.5%", "50%", "97.5%"]);
            lines.AddRange(kind.Select(Cells));
        }

        int[] widths = [.. Enumerable.Range(0, 6).Select(column => lines.Select(line => line.ElementAtOrDefault(column)?.Length ?? 0).DefaultIfEmpty().Max())];
        foreach (string[] line in lines)
            output.WriteLine(string.Join("  ", line.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))));
    }

    /// <summary>A row's numbers all end at the third significant digit of its spread.</summary>
    private static string[] Cells(Marginal parameter)
    {
        Summary summary = parameter.Summarize();
        double spread = Math.Min(summary.StandardDeviation, summary.Q975 - summary.Q025);
        int decimals = spread > 0 ? Math.Max(0, 2 - (int)Math.Floor(Math.Log10(spread))) : 3;
        double[] numbers = [summary.Mean, summary.StandardDeviation, summary.Q025, summary.Q50, summary.Q975];
        return [$"  {parameter.Name}", .. numbers.Select(number => Math.Abs(number) is < 1e-5 and > 0 && decimals > 7 || Math.Abs(number) > 1e15
            ? number.ToString("0.000e+00", CultureInfo.InvariantCulture)
            : Fixed(number, decimals))];
    }

    private static string Fixed(double number, int decimals) => number.ToString($"F{decimals}", CultureInfo.InvariantCulture);
}
