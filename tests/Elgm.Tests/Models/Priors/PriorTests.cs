using Elgm.Models;
using MathNet.Numerics;

namespace Elgm.Tests;

public class PriorTests
{
    [Theory]
    [InlineData("exponential(2)", 1, 0.8646647168)]
    [InlineData("gamma(rate = 0.5, 2)", 3, 0.4421745996)]
    [InlineData("lognormal(1, 0.5)", 2, 0.2697049307)]
    [InlineData("halfnormal(2)", 1, 0.3829249225)]
    [InlineData("halfcauchy(3)", 3, 0.5)]
    [InlineData("loguniform(0.1, 1000)", 1, 0.25)]
    [InlineData("uniform(1, 5)", 4, 0.75)]
    [InlineData("beta(2, 3)", 0.5, 0.6875)]
    [InlineData("uniform_power(3)", 0.5, 0.5625)]
    [InlineData("lkj(2)", 0.5, 0.84375)]
    [InlineData("pc_sd(2, 0.05)", 2, 0.95)]
    [InlineData("pc_range(20, 0.1)", 20, 0.1)]
    public void A_density_integrates_to_its_distribution_function_and_has_its_slope(string text, double x, double below)
    {
        var prior = Prior.Parse(text);
        var space = new HyperSpace([new Hyperparameter("h", null, prior.Support, prior, x)]);
        double Mass(double to) =>
            Integrate.GaussLegendre(theta => Math.Exp(space.LogPrior([theta]).Value), -30, to, 1024);
        double at = space.Start()[0];

        Near(1, Mass(30), 1e-8);
        Near(below, Mass(at), 1e-8);
        Near(
            (space.LogPrior([at + 1e-5]).Value - space.LogPrior([at - 1e-5]).Value) / 2e-5,
            space.LogPrior([at]).Gradient[0],
            1e-8
        );
        Assert.Equal(prior.ToString(), Prior.Parse(prior.ToString()).ToString());
    }

    [Fact]
    public void A_name_beats_its_class_and_a_later_prior_an_earlier_one()
    {
        Posterior posterior = Zoo.Of("binary ~ x + (1|g) + (1|h)", Family.Bernoulli())
            .WithPrior("sd( g ) ~ fixed(0.5)")
            .WithPrior("sd ~ exponential(9)")
            .WithPrior("sd ~ exponential(2)")
            .WithPrior("x ~ normal(1, 2)")
            .Fit();
        Assert.Equal(
            ["x ~ normal(1, 2)", "sd(g) ~ fixed(0.5)", "sd(h) ~ exponential(2)"],
            posterior.Priors.Where(p => !p.IsDefault).Select(p => p.ToString())
        );
        Assert.Equal(["(Intercept)", "x", "sd(h)"], posterior.Parameters.Select(p => p.Name));
    }

    [Fact]
    public void A_column_called_like_a_class_takes_only_the_normal_prior()
    {
        var data = Table.FromColumns(Zoo.Data["binary"], Zoo.Data["g"], Column.Numeric("sd", Zoo.Data["x"].Values));
        Posterior posterior = Model
            .FromFormula("binary ~ sd + (1|g)", data, Family.Bernoulli())
            .WithPrior("sd ~ normal(0, 3)")
            .WithPrior("sd ~ exponential(2)")
            .Fit();
        Assert.Equal(
            ["sd ~ normal(0, 3)", "sd(g) ~ exponential(2)"],
            posterior.Priors.Skip(1).Select(p => p.ToString())
        );
    }

    [Theory]
    [InlineData("sd exponential(1)", "TARGET ~")]
    [InlineData("sd ~ exponental(1)", "did you mean 'exponential'")]
    [InlineData("sd ~ exponential", "brackets")]
    [InlineData("sd ~ gamma(1)", "gamma(shape, rate)")]
    [InlineData("sd ~ gamma(1, scale = 2)", "gamma(shape, rate)")]
    [InlineData("sd ~ exponential(one)", "'one' is not a number")]
    [InlineData("sd ~ exponential(-1)", "positive rate")]
    [InlineData("sd ~ exponential(NaN)", "finite")]
    [InlineData("sd ~ normal(0, 1)", "halfnormal")]
    [InlineData("sd ~ uniform(-1, 1)", "'sd(g)' lies in (0, ∞)")]
    [InlineData("sd ~ fixed(0)", "'sd(g)' lies in")]
    [InlineData("cor ~ exponential(1)", "(-1, 1)")]
    [InlineData("x ~ exponential(1)", "normal(mean, sd)")]
    [InlineData("sd(gg) ~ exponential(1)", "did you mean 'sd(g)'")]
    [InlineData("cor(x,z|g) ~ fixed(0)", "one correlation matrix")]
    [InlineData("cor ~ fixed(-0.9)", "positive definite")]
    public void A_bad_prior_is_refused(string statement, string mention) =>
        Refused(() => Zoo.Of("normal ~ x + (x + z|g)", Family.Gaussian()).WithPrior(statement).Fit(), mention);
}
