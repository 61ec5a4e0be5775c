using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>On awkward but ordinary data, the default priors give what priors too wide to matter give.</summary>
public class DefaultPriorTests
{
    [Theory, InlineData("right", 1), InlineData("left", -1)]
    public void Heavy_censoring_does_not_narrow_them(string type, int sign)
    {
        // One value in fifty is seen.
        var random = new Random(1);
        double[] x = SmallMatrix.Vector(1500, row => row % 2);
        double[] y = Array.ConvertAll(x, own => 80 + 10 * own + Normal.Sample(random, 0, 20));
        var data = Table.FromColumns(
            Column.Numeric("x", x),
            Column.Numeric("y", Array.ConvertAll(y, value => sign * Math.Min(value, 42))),
            Column.Numeric("seen", Array.ConvertAll(y, value => value < 42 ? 1.0 : 0))
        );

        var model = Model.FromFormula($"Surv(y, seen, type = \"{type}\") ~ x", data, Family.Gaussian());
        SameMeans(model.WithPrior("coef ~ normal(0, 1e4)").WithPrior("sigma ~ loguniform(0.1, 1e4)"), model, 0.15);
    }

    [Theory, InlineData(1), InlineData(3000), InlineData(1e-6)]
    public void A_large_Weibull_shape_is_found_in_any_unit(double unit)
    {
        var random = new Random(2);
        double[] x = SmallMatrix.Vector(80, row => row % 2);
        double[] times = Array.ConvertAll(x, own => Math.Pow(Exponential.Sample(random, Math.Exp(own)), 1.0 / 40));
        Model Of(double scale)
        {
            var time = Column.Numeric("t", Array.ConvertAll(times, own => scale * own));
            return Model.FromFormula("t ~ x", Table.FromColumns(Column.Numeric("x", x), time), Family.Weibull());
        }

        Model flat = Of(1).WithPrior("coef ~ normal(0, 1e3)").WithPrior("shape ~ loguniform(0.1, 1e3)");
        SameMeans(flat, Of(unit), 0.05, "x", "shape");
    }

    [Theory, InlineData("gamma", "shape"), InlineData("beta", "precision")]
    public void A_response_that_hardly_varies_has_its_large_concentration(string family, string parameter)
    {
        var random = new Random(5);
        double[] y = SmallMatrix.Vector(12, _ => Normal.Sample(random, 0.4, 1e-3));
        var model = Model.FromFormula("y ~ 1", Table.FromColumns(Column.Numeric("y", y)), Family.Parse(family));
        SameMeans(model.WithPrior($"{parameter} ~ loguniform(1, 1e9)"), model, 0.1, parameter);
    }

    [Fact]
    public void A_few_huge_values_of_a_covariate_do_not_narrow_its_slope()
    {
        var random = new Random(3);
        double[] x = SmallMatrix.Vector(400, row => row < 8 ? 10 + row : 0.4 * random.NextDouble());
        double[] y = Array.ConvertAll(x, own => (double)Bernoulli.Sample(random, 1 / (1 + Math.Exp(1 - 6 * own))));
        var data = Table.FromColumns(Column.Numeric("x", x), Column.Numeric("y", y));

        var model = Model.FromFormula("y ~ x", data, Family.Bernoulli());
        SameMeans(model.WithPrior("coef ~ normal(0, 1e3)"), model, 0.3, "x");
    }

    [Fact]
    public void Extra_zeros_may_all_come_at_one_end_of_a_covariate()
    {
        var random = new Random(4);
        double[] x = SmallMatrix.Vector(900, _ => Exponential.Sample(random, 0.1));
        bool IsExtraZero(double own) => random.NextDouble() < 1 / (1 + Math.Exp(0.7 * own - 1));
        double[] y = Array.ConvertAll(x, own => IsExtraZero(own) ? 0.0 : Poisson.Sample(random, 3));
        var data = Table.FromColumns(Column.Numeric("x", x), Column.Numeric("y", y));

        var model = Model.FromFormula(Formula.Parse("y ~ 1", "zi ~ x"), data, Family.ZeroInflatedPoisson());
        SameMeans(model.WithPrior("coef ~ normal(0, 1e3)"), model, 0.3);
    }

    [Theory, InlineData("normal", "gaussian"), InlineData("count", "poisson")]
    public void A_slope_by_group_does_not_depend_on_the_origin_of_its_covariate(string response, string family)
    {
        Posterior Fit(double year) =>
            Model
                .FromFormula($"{response} ~ year + (year|g)", WithYear(year), Family.Parse(family))
                .Fit(new() { Strategy = Strategy.Corrected });

        Posterior centred = Fit(0);
        Posterior distant = Fit(2019);
        Near(centred.LogMarginalLikelihood, distant.LogMarginalLikelihood, 0.01);
        foreach (string name in (string[])["year", "sd(year|g)", "year|g[g3]"])
            SameSummary(centred[name].Summarize(), distant[name].Summarize(), 0.03, name);

        // So far from the data, the groups' intercepts differ almost wholly by their slopes.
        Relative(2019 * distant["sd(year|g)"].Mean, distant["sd(g)"].Mean, 0.02);
        Near(-1, distant["cor(g)"].Mean, 1e-4);
        Assert.Equal(["(Intercept)", "sd(g)", "cor(g)"], Centred(distant));
        Assert.Equal(["(Intercept)"], Centred(centred));
    }

    [Fact]
    public void A_prior_of_the_users_on_a_groups_intercept_applies_at_zero()
    {
        var model = Model.FromFormula("normal ~ year + (year|g)", WithYear(3));
        Posterior own = model.WithPrior("sd(g) ~ uniform(0, 0.5)").Fit();
        Assert.Equal(["(Intercept)"], Centred(own));
        Assert.InRange(own["sd(g)"].Quantile(0.999), 0, 0.5);

        // The default then allows for the slopes' share in the intercept, here from three sds of the covariate away.
        double Rate(Posterior fit) => fit.Priors.Single(prior => prior.Name == "sd(g)").Prior.Arguments[0];
        Relative(Math.Sqrt(10), Rate(model.Fit()) / Rate(model.WithPrior("cor ~ lkj(1)").Fit()), 0.05);
    }

    [Fact]
    public void A_fit_with_priors_at_the_means_is_saved_and_reported()
    {
        using var files = new Files();
        Posterior then = Model.FromFormula("normal ~ year + (year|g)", WithYear(2019)).Fit();
        then.Save(files.PathOf("fit"));
        var now = Posterior.Load(files.PathOf("fit"));
        Assert.Equal(then.ToJson(), now.ToJson());
        Assert.Equal(then.Sample(2, 1)[1].Values, now.Sample(2, 1)[1].Values);
        Assert.Contains("is not drawn", Reports.Report.ToHtml(now), StringComparison.Ordinal);
    }

    [Fact]
    public void Weights_count_as_rows_in_scale_and_in_a_splines_knots()
    {
        static Table Rows(double[] x, double[] weights) =>
            Table.FromColumns(
                Column.Numeric("x", x),
                Column.Numeric("z", Array.ConvertAll(x, Math.Sqrt)),
                Column.Numeric("y", Array.ConvertAll(x, Math.Cos)),
                Column.Numeric("w", weights)
            );
        static Posterior Fit(Table data) =>
            Model.FromFormula("y ~ scale(z) + s(x, k = 4) + weights(w)", data).WithPrior("sd ~ fixed(1)").Fit();

        Posterior weighted = Fit(Rows([1, 2, 3, 5, 8, 9, 1e6], [1, 3, 1, 2, 1, 1, 0]));
        SameFit(Fit(Rows([1, 2, 2, 2, 3, 5, 5, 8, 9], [1, 1, 1, 1, 1, 1, 1, 1, 1])), weighted, 1e-3);
        Assert.Contains("dropped 1 row where 'w' is zero", weighted.Warnings);
    }

    private static Table WithYear(double mean)
    {
        double[] x = Zoo.Data["x"].Values.ToArray();
        double shift = mean - x.Average();
        return Zoo.Data.With([Column.Numeric("year", Array.ConvertAll(x, own => own + shift))]);
    }

    private static IEnumerable<string> Centred(Posterior posterior) =>
        posterior.Priors.Where(prior => prior.IsCentred).Select(prior => prior.Name);

    private static void SameMeans(Model flat, Model usual, double tolerance, params string[] names)
    {
        Posterior expected = flat.Fit();
        Posterior actual = usual.Fit();
        foreach (string name in names.Length > 0 ? names : flat.ParameterNames)
            Near(expected[name].Mean, actual[name].Mean, tolerance * expected[name].StandardDeviation, name);
    }
}
