using Elgm.Data;
using Elgm.Runtime;

namespace Elgm.Results;

/// <summary>Results as CSV.</summary>
internal static class CsvTables
{
    public const string SummaryHeader = "mean,sd,q025,q50,q975";

    public static string Cells(Summary summary) => string.Join(',', new[] { summary.Mean, summary.StandardDeviation, summary.Q025, summary.Q50, summary.Q975 }.Select(CsvText.Number));

    public static void WriteParameters(Posterior posterior, TextWriter output)
    {
        output.WriteLine($"name,kind,{SummaryHeader}");
        foreach (Marginal parameter in posterior.Parameters)
            output.WriteLine($"{CsvText.Text(parameter.Name)},{Saving.Json.Spell(parameter.Kind)},{Cells(parameter.Summarize())}");
    }

    public static void WriteEffects(Posterior posterior, TextWriter output, CancellationToken cancellation)
    {
        output.WriteLine($"term,level,{SummaryHeader}");
        foreach (Latent.EffectSet set in posterior.Fitted.Problem.Effects)
        {
            IReadOnlyList<Marginal> effects = posterior.Effects(set.Label);
            WriteRows(effects.Count, k => $"{CsvText.Text(set.Label)},{CsvText.Text(set.Levels[k])},{Cells(effects[k].Summarize())}", output, posterior.Fitted.Options.ResolvedThreads, cancellation);
        }
    }

    /// <summary>The last three columns are those by which R's posterior package numbers draws.</summary>
    public static void WriteDraws(Draws draws, TextWriter output, int threads, CancellationToken cancellation)
    {
        output.WriteLine($"{string.Join(',', draws.Names.Select(CsvText.Text))},.chain,.iteration,.draw");
        WriteRows(draws.Count, k => $"{string.Join(',', draws[k].Values.ToArray().Select(CsvText.Number))},1,{k + 1},{k + 1}", output, threads, cancellation);
    }

    private static void WriteRows(int count, Func<int, string> row, TextWriter output, int threads, CancellationToken cancellation)
    {
        const int Batch = 256;
        for (int first = 0; first < count; first += Batch)
        {
            string[] lines = new string[Math.Min(Batch, count - first)];
            Workers.For(lines.Length, threads, (k, _) =>
            {
                cancellation.ThrowIfCancellationRequested();
                lines[k] = row(first + k);
            });
            Array.ForEach(lines, output.WriteLine);
        }
    }
}
