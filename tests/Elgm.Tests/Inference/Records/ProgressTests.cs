namespace Elgm.Tests;

public class ProgressTests
{
    [Theory, InlineData(Strategy.Corrected), InlineData(Strategy.Refined)]
    public void Progress_rises_through_every_phase_to_one(Strategy strategy)
    {
        var reports = new List<FitProgress>();
        Zoo.Named("negbinomial").Fit(new() { Strategy = strategy, Progress = new Listener(reports.Add) });
        Assert.Equal(Enum.GetValues<FitPhase>(), reports.Select(report => report.Phase).Distinct().Order());
        Assert.Equal(reports.Select(report => report.Fraction).Order(), reports.Select(report => report.Fraction));
        Assert.Equal(reports.Count - 1, reports.FindIndex(report => report.Fraction == 1));
        Assert.InRange(reports[reports.Count / 2].Fraction, 0.3, 0.7);
    }

    [Theory, InlineData(FitPhase.Search), InlineData(FitPhase.Quadrature), InlineData(FitPhase.Sampling)]
    public void Cancelling_stops_a_fit_within_an_approximation(FitPhase phase)
    {
        using var source = new CancellationTokenSource();
        int after = 0;
        var listener = new Listener(report =>
        {
            after += source.IsCancellationRequested ? 1 : 0;
            if (report.Phase == phase)
                source.Cancel();
        });
        Assert.Throws<OperationCanceledException>(() =>
            Zoo.Named("negbinomial").Fit(new() { Progress = listener }, source.Token)
        );
        Assert.InRange(after, 0, 1);
    }

    [Fact]
    public void An_interrupted_command_prints_nothing_and_gives_130()
    {
        using StringWriter output = new(),
            errors = new();
        int status = Cli.CommandLine.Run(
            ["fit", Files.Ticks, "ticks ~ (1|brood)"],
            new(output, errors, Interruption: new(canceled: true))
        );
        Assert.Equal((130, ""), (status, $"{output}{errors}"));
    }

    [Fact]
    public void The_bar_shows_the_phase_and_counts_down() =>
        Assert.Equal(
            "[######..................]  25% integrating, about 7 s left",
            Cli.ProgressBar.Line(
                "integrating",
                new(FitPhase.Quadrature, 0.25, TimeSpan.FromSeconds(9)),
                TimeSpan.FromSeconds(2)
            )
        );

    internal sealed class Listener(Action<FitProgress> hear) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => hear(value);
    }
}
