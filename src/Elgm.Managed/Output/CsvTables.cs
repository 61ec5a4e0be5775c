using Elgm.Data;
using Elgm.Models;
using Elgm.Posteriors;

namespace Elgm.Output;

/// <summary>Results as CSV.</summary>
internal static class CsvTables
{
    public const string SummaryHeader = "mean,sd,q025,q50,q975";

    public static string Cells(Summary summary)
    {
        double[] numbers = [summary.Mean, summary.StandardDeviation, summary.Q025, summary.Q50, summary.Q975];
        return string.Join(',', numbers.Select(CsvText.Number));
    }

    public static void WriteParameters(IFitResult posterior, TextWriter output)
    {
        output.WriteLine($"name,kind,{SummaryHeader}");
        foreach (Marginal parameter in posterior.Parameters)
        {
            string name = CsvText.Text(parameter.Name);
            output.WriteLine($"{name},{Json.Spell(parameter.Kind)},{Cells(parameter.Summarize())}");
        }
    }

    public static void WriteEffects(IFitResult posterior, TextWriter output, CancellationToken cancellation)
    {
        output.WriteLine($"term,level,{SummaryHeader}");
        foreach (EffectSet set in posterior.Fitted.Problem.Effects)
        {
            IReadOnlyList<Marginal> effects = posterior.Effects(set.Label);
            string term = CsvText.Text(set.Label);
            string Row(int k) => $"{term},{CsvText.Text(set.Levels[k])},{Cells(effects[k].Summarize())}";
            CsvText.WriteRows(effects.Count, Row, output, posterior.Fitted.Options.ResolvedThreads, cancellation);
        }
    }
}
