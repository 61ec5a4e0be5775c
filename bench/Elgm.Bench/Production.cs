using System.Diagnostics;

namespace Elgm.Bench;

/// <summary>What a long-running host cares about: refits, and memory over many fits.</summary>
internal static class Production
{
    /// <summary>Each model is fitted without the last hundredth of its rows, and then with them, cold and warm in turn.</summary>
    public static void Refits()
    {
        Console.WriteLine(
            "| model | cold, s | refit, s | ratio | largest gap in a mean, sd or 95% limit, in sds |\n| --- | --: | --: | --: | --: |"
        );
        foreach (
            (string title, string file, string formula, Family family) in new[]
            {
                (
                    "Poisson, SPDE field, 50,000 rows",
                    Workloads.Counts(50_000),
                    $"count ~ z + spde(x, y, mesh = \"{Workloads.Mesh(100)}\")",
                    Family.Poisson()
                ),
                (
                    "Bernoulli, with age, 1,000,000 rows",
                    Workloads.Treatment(1_000_000),
                    Workloads.TreatmentFormula,
                    Family.Bernoulli()
                ),
            }
        )
        {
            var all = Table.Read(file);
            int[] first = [.. Enumerable.Range(0, (int)(all.Rows / 1.01))];
            Posterior earlier = Model
                .FromFormula(formula, Table.FromColumns(all.ColumnNames.Select(name => all[name].Take(first))), family)
                .Fit();
            var model = Model.FromFormula(formula, all, family);
            ((Posterior Fit, double Seconds) Cold, (Posterior Fit, double Seconds) Warm)[] runs =
            [
                .. Enumerable.Range(0, 5).Select(_ => (Timed(() => model.Fit()), Timed(() => model.Refit(earlier)))),
            ];
            (double cold, double warm) = (
                runs.Select(run => run.Cold.Seconds).Order().ElementAt(2),
                runs.Select(run => run.Warm.Seconds).Order().ElementAt(2)
            );
            double gap = runs[0]
                .Cold.Fit.Parameters.Zip(runs[0].Warm.Fit.Parameters, (a, b) =>
                    (a.Summarize(), b.Summarize()) is var (x, y)
                        ? new[]
                        {
                            x.Mean - y.Mean,
                            x.StandardDeviation - y.StandardDeviation,
                            x.Q025 - y.Q025,
                            x.Q975 - y.Q975,
                        }.Max(Math.Abs) / x.StandardDeviation
                        : 0
                )
                .Max();
            Console.WriteLine($"| {title} | {cold:F2} | {warm:F2} | {cold / warm:F1} | {gap:F3} |");
        }
    }

    /// <summary>Fits that succeed, are cancelled and fail, in turn. False if the memory grows.</summary>
    public static bool Soak(int fits)
    {
        var data = Table.Read(Path.Combine("examples", "grouseticks.csv"));
        (var sound, var exact, List<double> megabytes) = (
            Model.FromFormula("ticks ~ (1|brood)", data, Family.Poisson()),
            Model.FromFormula("I(2 * height) ~ height + (1|brood)", data),
            []
        );
        for (int fit = 1; fit <= fits; fit++)
        {
            using var source = new CancellationTokenSource();
            try
            {
                (fit % 50 == 0 ? exact : sound)
                    .Fit(new() { Progress = fit % 3 == 0 ? new Canceller(source) : null }, source.Token)
                    .Sample(2);
            }
            catch (Exception failure) when (failure is OperationCanceledException or FitException)
            {
                // These are the cases under test.
            }

            if (fit % (fits / 5) == 0)
                megabytes.Add(Environment.WorkingSet / 1e6);
        }

        Console.WriteLine(
            $"Resident MB after each fifth of {fits} fits: {string.Join(", ", megabytes.Select(size => $"{size:F0}"))}"
        );
        return megabytes[^1] < megabytes[1] + 10;
    }

    private static (Posterior, double) Timed(Func<Posterior> fit)
    {
        var clock = Stopwatch.StartNew();
        return (fit(), clock.Elapsed.TotalSeconds);
    }

    private sealed class Canceller(CancellationTokenSource source) : IProgress<FitProgress>
    {
        public void Report(FitProgress value)
        {
            if (value.Fraction > 0.3)
                source.Cancel();
        }
    }
}
