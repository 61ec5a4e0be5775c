namespace Elgm.Tests;

[EveryBackend]
public class AwkwardModelTests
{
    [
        Theory,
        InlineData("bernoulli", 5),
        InlineData("poisson", 5),
        InlineData("bernoulli", 1e4),
        InlineData("poisson", 1e4)
    ]
    public void A_level_with_no_success_is_finite_and_warned_of(string family, double priorSd)
    {
        Posterior posterior = Zoo.Of("I(binary * (f != 'c')) ~ f + (1|g)", Family.Parse(family))
            .WithPrior("coef", Prior.Normal(0, priorSd))
            .Fit();
        Assert.Contains(posterior.Warnings, warning =>
            warning.Contains("for fc, so the prior decides", StringComparison.Ordinal)
        );
        Assert.InRange(posterior["fc"].Mean, -3 * priorSd, -5);
    }

    [Fact]
    public void Aliased_columns_are_named_and_share_their_effect_by_their_priors()
    {
        Posterior single = Zoo.Of("normal ~ x", Family.Gaussian()).WithPrior("coef ~ normal(0, 5)").Fit();
        Posterior twice = Zoo.Of("normal ~ x + I(1 * x) + I(0 * z)", Family.Gaussian())
            .WithPrior("coef ~ normal(0, 5)")
            .WithPrior("x ~ normal(0, 3)")
            .WithPrior("I(1*x) ~ normal(0, 4)")
            .Fit();

        Assert.Contains("I(1 * x), I(0 * z)", twice.Warnings[0], StringComparison.Ordinal);
        Near(single.LogMarginalLikelihood, twice.LogMarginalLikelihood, 1e-6);
        Relative(single["x"].Mean * 9 / 25, twice["x"].Mean, 1e-6);
        Relative(5, twice["I(0 * z)"].StandardDeviation, 1e-9);
    }

    [Fact]
    public void A_negative_binomial_on_Poisson_counts_tends_to_the_Poisson()
    {
        const string Formula = "count ~ x + f + (x||g) + (1|h)";
        Model Fixed(Family family) => Zoo.Of(Formula, family).WithPrior("sd ~ fixed(0.5)");
        Posterior poisson = Fixed(Family.Poisson()).Fit();

        SameFit(poisson, Fixed(Family.NegativeBinomial()).WithPrior("shape ~ fixed(1e13)").Fit(), 1e-8);
        Assert.InRange(Fixed(Family.NegativeBinomial()).Fit()["shape"].Quantile(0.025), 5, 100);
        Posterior heavy = Fixed(Family.NegativeBinomial()).WithPrior("shape ~ halfcauchy(10)").Fit();
        Assert.Contains(heavy.Warnings, warning =>
            warning.Contains("shape has too heavy a tail", StringComparison.Ordinal)
        );
        SameSummary(poisson["x"].Summarize(), heavy["x"].Summarize(), 0.05, "x");
    }

    [Fact]
    public void A_second_mode_is_warned_of()
    {
        // A mean far from its prior is either believed, with a small sigma, or put down to a large one.
        Posterior posterior = Model
            .FromTerms(Family.Gaussian().Observe(new[] { 4.6, 5.4, 5.1, 4.8, 5.0, 5.3 }), Term.Intercept())
            .WithPrior("coef ~ normal(0, 0.9)")
            .WithPrior("sigma ~ lognormal(0, 2)")
            .Fit();
        Assert.Contains(posterior.Warnings, warning =>
            warning.Contains("sigma has a second mode", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void One_point_and_very_many_both_work()
    {
        Model model = Zoo.Named("cloglog");
        Posterior many = model.Fit(new() { Points = 51 }),
            one = model.Fit(new() { Points = 1, Strategy = Strategy.Gaussian });
        SameFit(many, model.Fit(), 1e-3);
        SameFit(many, model.Fit(new() { Points = 301 }), 1e-5);
        SameSummary(many["sd(g)"].Summarize(), one["sd(g)"].Summarize(), 0.025, "sd(g)");
        Assert.Contains("k = 1", Assert.Single(one.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void An_offset_without_its_logarithm_gets_a_hint()
    {
        Posterior posterior = Zoo.Of("count ~ offset(150 + 20 * z) + (1|g)", Family.Poisson())
            .WithPrior("coef ~ normal(0, 10)")
            .Fit();
        Assert.Contains(posterior.Warnings, warning => warning.Contains("offset(log(", StringComparison.Ordinal));
        Assert.InRange(
            posterior["(Intercept)"].Mean + posterior.Effects("g").Average(effect => effect.Mean),
            -220,
            -150
        );
    }

    [Fact]
    public void Fractional_counts_use_the_gamma_function_and_warn()
    {
        Posterior posterior = Model
            .FromTerms(Family.Poisson().Observe(new[] { 0.5 }), Term.Intercept())
            .WithPrior("coef ~ normal(0, 1e-8)")
            .Fit();
        Near(-1 - Math.Log(Math.Sqrt(Math.PI) / 2), posterior.LogMarginalLikelihood, 1e-9);
        Assert.Contains("not a whole number", posterior.Warnings[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("I(count - 1) ~ x", "poisson", "is -1 in row")]
    [InlineData("I(count - 1) ~ x", "negbinomial", "cannot be negative")]
    [InlineData("count ~ x", "bernoulli", "0 or 1")]
    [InlineData("f ~ x", "bernoulli", "two levels")]
    [InlineData("f ~ x", "gaussian", "not a number")]
    [InlineData("cbind(successes, 5 - successes) ~ x", "binomial", "exceed the trials")]
    [InlineData("I(0 * x + 3) ~ z", "gaussian", "is 3 in every row")]
    public void A_response_outside_its_support_is_refused(string formula, string family, string mention) =>
        Refused(() => Zoo.Of(formula, Family.Parse(family)), mention);

    [Fact]
    public void A_grid_beyond_reach_is_refused_with_its_size() =>
        Refused(
            () => Zoo.Named("gaussian slopes").Fit(new() { Points = 100 }),
            "100,000,000 quadrature nodes",
            "smaller k"
        );

    [Fact]
    public void Terms_are_checked_against_each_other()
    {
        Likelihood likelihood = Family.Poisson().Observe(new double[] { 1, 2, 3 });
        Refused(() => Model.FromTerms(likelihood, Term.Linear("x", new double[] { 1, 2 })), "'x' has 2 rows");
        Refused(() => Term.Linear("x", new[] { 1, double.NaN }), "row 2");
        Refused(() => Term.Random(Column.Text("g", ["a", null, "b"])), "missing in row 2");
        Refused(() => Column.Factor("g", new[] { 0, 2 }, ["a", "b"]), "code 2");
    }

    [Fact]
    public void A_cancelled_fit_stops() =>
        Assert.Throws<OperationCanceledException>(() =>
            Zoo.Named("cloglog").Fit(null, new CancellationToken(canceled: true))
        );
}
