using System.Diagnostics;

namespace Elgm.Bench;

/// <summary>Fits a model without the last hundredth of its rows, and then with them, cold and warm in turn.</summary>
internal static class Refits
{
    private const int Repeats = 5;

    public static void Run()
    {
        Console.WriteLine("| model | cold, s | refit, s | ratio | largest gap in a mean, sd or 95% limit, in sds |");
        Console.WriteLine("| --- | --: | --: | --: | --: |");
        string field = $"count ~ z + spde(x, y, mesh = \"{Workloads.Mesh(100)}\")";
        Time("Poisson, SPDE field, 50,000 rows", Workloads.Counts(50_000), field, Family.Poisson());
        string treatment = Workloads.Treatment(1_000_000);
        Time("Bernoulli, with age, 1,000,000 rows", treatment, Workloads.TreatmentFormula, Family.Bernoulli());
    }

    private static void Time(string title, string file, string formula, Family family)
    {
        var all = Table.Read(file);
        int[] firstRows = [.. Enumerable.Range(0, (int)(all.Rows / 1.01))];
        var most = Table.FromColumns(all.ColumnNames.Select(name => all[name].Take(firstRows)));
        Posterior earlier = Model.FromFormula(formula, most, family).Fit();
        var model = Model.FromFormula(formula, all, family);

        List<TimedFit> cold = [];
        List<TimedFit> warm = [];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            cold.Add(TimedFit.Of(() => model.Fit()));
            warm.Add(TimedFit.Of(() => model.Refit(earlier)));
        }

        double coldSeconds = MedianSeconds(cold);
        double warmSeconds = MedianSeconds(warm);
        double gap = cold[0].Fit.Parameters.Zip(warm[0].Fit.Parameters, Gap).Max();
        Console.WriteLine(
            $"| {title} | {coldSeconds:F2} | {warmSeconds:F2} | {coldSeconds / warmSeconds:F1} | {gap:F3} |"
        );
    }

    private static double MedianSeconds(List<TimedFit> runs) =>
        runs.Select(run => run.Seconds).Order().ElementAt(runs.Count / 2);

    private static double Gap(Marginal cold, Marginal warm)
    {
        Summary a = cold.Summarize();
        Summary b = warm.Summarize();
        double[] gaps = [a.Mean - b.Mean, a.StandardDeviation - b.StandardDeviation, a.Q025 - b.Q025, a.Q975 - b.Q975];
        return gaps.Max(Math.Abs) / a.StandardDeviation;
    }

    private sealed record TimedFit(Posterior Fit, double Seconds)
    {
        public static TimedFit Of(Func<Posterior> fit)
        {
            var clock = Stopwatch.StartNew();
            Posterior posterior = fit();
            return new TimedFit(posterior, clock.Elapsed.TotalSeconds);
        }
    }
}
