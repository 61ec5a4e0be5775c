using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

public class DiagnosticTests
{
    [Theory, InlineData("gaussian slopes"), InlineData("negbinomial"), InlineData("cox"), InlineData("logit crossed")]
    public void A_sound_fit_is_silent(string name) => Assert.Empty(Zoo.Named(name).Fit().Warnings);

    [Theory, InlineData(double.NaN), InlineData(double.NegativeInfinity)]
    public void A_check_that_breaks_down_warns_with_a_number_that_JSON_can_hold(double value) =>
        Assert.True(
            new Diagnostic(DiagnosticKind.CoarseGrid, "", value, 1) is { Warns: true, Value: > -1e200 and < 1e200 }
        );

    [Fact]
    public void Two_variances_with_one_sum_are_a_flat_direction()
    {
        var data = Table.FromColumns(
            Zoo.Data["normal"],
            Column.Text("id", Enumerable.Range(0, Zoo.Data.Rows).Select(row => $"{row}"))
        );
        Assert.Equal(
            ["sd(id)", "sigma"],
            Warned(Model.FromFormula("normal ~ (1|id)", data).Fit(), DiagnosticKind.FlatDirection)
        );
    }

    [Fact]
    public void A_prior_that_the_data_do_not_move_is_named()
    {
        Posterior posterior = Zoo.Of("normal ~ x + z + (1|g)", Family.Gaussian())
            .WithPrior("z ~ normal(0, 0.001)")
            .WithPrior("sd ~ lognormal(-0.4, 0.01)")
            .Fit();
        Assert.Equal(["z", "sd(g)"], Warned(posterior, DiagnosticKind.PriorOverlap));
        Assert.Contains(
            "the prior alone decides z, sd(g)",
            Assert.Single(posterior.Warnings),
            StringComparison.Ordinal
        );
    }

    [
        Theory,
        InlineData("x", "normal(0, 0.1)", "normal(0, 0.1054)"),
        InlineData("sd(g)", "exponential(9)", "exponential(8.1)")
    ]
    public void A_priors_shift_is_the_slope_of_refits_with_its_power_changed(string name, string prior, string weaker)
    {
        // The weaker prior is the first to the power 0.9.
        Model model = Zoo.Of("normal ~ x + (1|g)", Family.Gaussian());
        Posterior posterior = model.WithPrior($"{name} ~ {prior}").Fit();
        double moved = model.WithPrior($"{name} ~ {weaker}").Fit()[name].Mean - posterior[name].Mean;
        Diagnostic shift = posterior.Record.Diagnostics.Single(own =>
            own.Kind == DiagnosticKind.PriorShift && own.Parameter == name
        );
        Relative(Math.Abs(moved) / 0.1 / posterior[name].StandardDeviation, shift.Value, 0.15);
        Assert.False(shift.Warns);
    }

    [Fact]
    public void A_default_prior_that_moves_a_mean_is_named()
    {
        // Groups that are nearly all successes or all failures ask for a larger sd than the default allows.
        double[] g = [.. Enumerable.Range(0, 400).Select(row => (double)(row / 20))];
        double[] y = [.. g.Select((group, row) => row == 0 ? 1 : group % 2)];
        var data = Table.FromColumns(Column.Numeric("g", g), Column.Numeric("y", y));
        Posterior posterior = Model
            .FromFormula("y ~ (1|g)", data, Family.Bernoulli())
            .Fit(new() { Strategy = Strategy.Corrected });
        Assert.Contains("sd(g)", Warned(posterior, DiagnosticKind.PriorShift));
        Assert.Contains(posterior.Warnings, warning => warning.Contains("default prior of", StringComparison.Ordinal));
    }

    [Fact]
    public void A_coarse_grid_misses_the_shape_and_the_mass_of_an_sd_near_zero()
    {
        Posterior posterior = Zoo.Of("z ~ (1|g) + (1|h) + (1|f)", Family.Gaussian())
            .Fit(new() { Rule = QuadratureRule.Product, Points = 2 });
        Assert.Contains("sd(g)", Warned(posterior, DiagnosticKind.CoarseGrid));
        Diagnostic missed = posterior.Record.Diagnostics.Single(own => own.Kind == DiagnosticKind.MissedMass);
        Near(
            Zoo.Of("z ~ (1|g) + (1|h) + (1|f)", Family.Gaussian()).Fit(new() { Points = 9 }).LogMarginalLikelihood
                - posterior.LogMarginalLikelihood,
            missed.Value,
            0.05
        );
    }

    [Fact]
    public void A_mode_beyond_a_deep_valley_is_found()
    {
        var data = Table.FromColumns(Column.Numeric("y", Normal.Samples(new Random(1), 4, 1).Take(200).ToArray()));
        Posterior posterior = Model.FromFormula("y ~ 0", data, Family.Custom("mirrored", new Mirrored())).Fit();
        Assert.Equal(["root"], Warned(posterior, DiagnosticKind.SecondMode));
        Near(-2, posterior["root"].Mean, 0.1);
    }

    private static IEnumerable<string> Warned(Posterior posterior, DiagnosticKind kind) =>
        posterior.Record.Diagnostics.Where(own => own.Warns && own.Kind == kind).Select(own => own.Parameter);

    /// <summary>The mean is the square of a parameter whose prior slightly prefers the side that the search does not start on.</summary>
    private sealed class Mirrored : IDensity
    {
        public IReadOnlyList<Hyperparameter> Hyperparameters => [new("root", Prior.Normal(-1, 3), 1)];

        public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
            where T : struct, IReal<T> =>
            -(y[0] - eta[0] - theta[0] * theta[0]) * (y[0] - eta[0] - theta[0] * theta[0]) / 2;
    }
}
