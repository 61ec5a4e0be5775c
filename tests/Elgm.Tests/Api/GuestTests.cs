using Microsoft.Extensions.Logging;

namespace Elgm.Tests;

/// <summary>The library inside someone else's program.</summary>
public class GuestTests
{
    [Fact]
    public async Task Fits_at_once_on_many_threads_give_their_serial_answers()
    {
        string[] names =
        [
            "spde",
            "cox",
            "constrained",
            "logit crossed",
            "negbinomial",
            "spde",
            "matern",
            "logit crossed",
        ];
        static double[] Numbers(string name) =>
            Zoo.Named(name).Fit(new() { Points = 3 }) is var fit
                ? [fit.LogMarginalLikelihood, .. fit.Sample(3)[2].Values]
                : [];
        Assert.Equal(
            names.Select(Numbers),
            await Task.WhenAll(
                names.Select(name =>
                    Task.Factory.StartNew(
                        () => Numbers(name),
                        default,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                )
            )
        );
    }

    [Fact]
    public void A_limit_of_one_thread_keeps_the_work_on_the_callers()
    {
        var threads = new HashSet<int>();
        Zoo.Named("negbinomial")
            .Fit(
                new()
                {
                    Threads = 1,
                    Strategy = Strategy.Refined,
                    Progress = new ProgressTests.Listener(_ => threads.Add(Environment.CurrentManagedThreadId)),
                }
            );
        Assert.Equal([Environment.CurrentManagedThreadId], threads);
    }

    [Fact]
    public void The_logger_gets_the_phases_and_the_warnings()
    {
        var logger = new ListLogger();
        Posterior posterior = Zoo.Named("negbinomial").Fit(new() { Points = 1, Logger = logger });
        Assert.Equal(
            posterior.Warnings,
            logger.Lines.Where(line => line.Level == LogLevel.Warning).Select(line => line.Text)
        );
        Assert.Contains(logger.Lines, line => line.Text.StartsWith("The Search phase took", StringComparison.Ordinal));
    }

    [Theory]
    [
        InlineData("count ~ x + (1|g) + (1|h)", true),
        InlineData("count ~ s(x) + rw1(h)", false),
        InlineData("count ~ x + iid(h:f)", false)
    ]
    public void A_refit_on_more_rows_gives_the_cold_answer_with_less_search(string formula, bool isLarge)
    {
        Table all = Zoo.Simulate(isLarge ? 20_000 : 300, 4);
        int[] first = [.. Enumerable.Range(0, all.Rows * 9 / 10)];
        var options = new FitOptions();
        Posterior earlier = Model
            .FromFormula(
                formula,
                Table.FromColumns(all.ColumnNames.Select(name => all[name].Take(first))),
                Family.Poisson()
            )
            .Fit(options);
        var model = Model.FromFormula(formula, all, Family.Poisson());
        (Posterior cold, Posterior warm) = (model.Fit(options), model.Refit(earlier, options));
        SameFit(cold, warm, 0.02);
        Assert.InRange(warm.Record.LaplaceEvaluations, 1, cold.Record.LaplaceEvaluations - 1);
        SameFit(cold, model.Refit(Zoo.Named("cox").Fit(), options), 0);
    }

    [Fact]
    public void The_READMEs_code_runs()
    {
        Directory.SetCurrentDirectory(Files.Root);

        // From here on, it is the README's.
        var data = Table.Read("examples/grouseticks.csv");
        var model = Model
            .FromFormula("ticks ~ scale(height) + (1|brood)", data, Family.Poisson())
            .WithPrior("sd", Prior.Exponential(1));
        Posterior posterior = model.Fit();

        double spread = posterior["sd(brood)"].Mean;
        Draws draws = posterior.Sample(10_000, seed: 1);
        Summary ratio = draws.Summarize(draw => Math.Exp(draw["scale(height)"]));

        static string Squeezed(string code) => string.Concat(code.Where(letter => !char.IsWhiteSpace(letter)));
        string source = File.ReadAllText(Path.Combine("tests", "Elgm.Tests", "Api", "GuestTests.cs"));
        string example = File.ReadAllText("README.md").Split("```csharp\n")[1].Split("```")[0];
        Assert.Contains(Squeezed(example), Squeezed(source), StringComparison.Ordinal);
        Relative(spread, draws["sd(brood)"].Average(), 0.01);
        Relative(Math.Exp(posterior["scale(height)"].Quantile(0.5)), ratio.Q50, 0.01);
    }

    private sealed class ListLogger : ILogger
    {
        public List<(LogLevel Level, string Text)> Lines { get; } = [];

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => Lines.Add((logLevel, formatter(state, exception)));
    }
}
