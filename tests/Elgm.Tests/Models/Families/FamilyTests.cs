using System.Text.Json;
using Elgm.Algebra;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Tests;

/// <summary>Every family in the catalogue is enrolled here, and in the <see cref="Zoo"/>.</summary>
[EveryBackend]
public class FamilyTests
{
    private const int Trials = 7;

    private static readonly Table Data = Table.Read(Files.Reference("families.csv"));
    private static readonly JsonElement[] Known = Files.ReferenceCases("families.json");

    // A value for each of a family's own parameters.
    private static readonly Dictionary<string, double> Own = new()
    {
        ["sigma"] = 0.6,
        ["nu"] = 6,
        ["precision"] = 5,
        ["shape"] = 2.5,
        ["dispersion"] = 0.8,
        ["power"] = 1.3,
    };

    public static TheoryData<int> Cases => [.. Enumerable.Range(0, Known.Length)];

    public static TheoryData<string, double> Distributions =>
        Family
            .Names.Except(["cox", "clogit"])
            .Aggregate(new TheoryData<string, double>(), (all, name) =>
            {
                all.Add(name, 0.4);
                all.Add(name, name == "beta" ? -0.3 : -2.6);
                return all;
            });

    [Fact]
    public void Every_family_has_a_reference_and_a_place_in_the_zoo()
    {
        Assert.Empty(Family.Names.Except(Known.Select(known => known.GetProperty("family")[0].GetString())));
        Assert.Empty(
            Family.Names.Except(((IEnumerable<string>)Zoo.Names).Select(name => Zoo.Named(name).Likelihood.Family.Name))
        );
    }

    [Theory, MemberData(nameof(Cases))]
    public void The_estimates_and_the_likelihood_match_another_program(int index)
    {
        JsonElement known = Known[index];
        string[] Texts(string key) => [.. known.GetProperty(key).EnumerateArray().Select(text => text.GetString()!)];
        IEnumerable<JsonProperty> Numbers(string key) =>
            known.GetProperty(key).ValueKind == JsonValueKind.Object ? known.GetProperty(key).EnumerateObject() : [];
        Model model = Numbers("hyperparameters")
            .Aggregate(
                Model.FromFormula(
                    Formula.Parse(Texts("formula")[0], Texts("formula")[1..]),
                    Data,
                    Family.Parse(Texts("family")[0], Texts("family").ElementAtOrDefault(1))
                ),
                (so, own) => so.WithPrior(own.Name, Prior.Fixed(own.Value.GetDouble()))
            );

        // Under a flat prior the mode is the maximum likelihood estimate, and under a narrow one the evidence is the likelihood.
        Posterior flat = model.WithPrior("coef ~ normal(0, 1e4)").Fit(new() { Strategy = Strategy.Gaussian });
        Assert.Equal(
            Numbers("coefficients").Select(own => own.Name),
            flat.Parameters.Select(parameter => parameter.Name)
        );
        Assert.All(Numbers("coefficients"), own =>
            Near(own.Value.GetDouble(), flat[own.Name].Mean, 1e-3 * flat[own.Name].StandardDeviation)
        );
        Posterior narrow = Numbers("coefficients")
            .Aggregate(model, (so, own) => so.WithPrior(own.Name, Prior.Normal(own.Value.GetDouble(), 1e-7)))
            .Fit();
        Near(known.GetProperty("log_likelihood").GetDouble(), narrow.LogMarginalLikelihood, 1e-6);
    }

    [Theory, MemberData(nameof(Distributions))]
    public void The_density_has_mass_one_and_the_mean_and_spread_of_the_draws(string name, double eta)
    {
        var family = Family.Parse(name);
        (double Y, double Width)[] support = [.. Support(name)];
        double[] y = [.. support.Select(point => point.Y)];
        Likelihood likelihood =
            family.Form == ResponseForm.Trials
                ? family.Observe(y, Array.ConvertAll(y, successes => Trials - successes))
                : family.Observe(y);
        double[] own =
            name == "ordinal"
                ? [-1, 0.5]
                : [.. likelihood.Hyperparameters(new(0, 1)).Select(parameter => Own[parameter.Name])];
        double[] predictors = [.. likelihood.Predictors.Select((_, k) => k == 0 ? eta : -0.7)];

        // Case weights pick out one row at a time.
        double[] logDensity =
        [
            .. y.Select(
                (_, i) =>
                    LogLikelihood(likelihood, SmallMatrix.Vector(y.Length, row => row == i ? 1 : 0), predictors, own)
            ),
        ];
        double Expect(Func<double, double> f) =>
            support.Zip(logDensity, (point, log) => point.Width * Math.Exp(log) * f(point.Y)).Sum();
        (var row, var random) = (
            new Row<double>(family.Link, predictors, [family.Form == ResponseForm.Trials ? Trials : 1], own),
            new RandomStream(1, 0)
        );
        double[] draws = SmallMatrix.Vector(40_000, _ => family.Distribution.Draw(row, random));
        (double mean, double square) = (Expect(value => value), Expect(value => value * value));

        Near(1, Expect(_ => 1), 1e-6);
        Relative(mean, family.Distribution.Mean(row) * (family.Form == ResponseForm.Trials ? Trials : 1), 1e-5);
        Near(mean, draws.Average(), 0.02 * Math.Sqrt(square - mean * mean));
        Near(Expect(Math.Cos), draws.Average(Math.Cos), 0.015);
        Near(
            Expect(value => Math.Exp(-Math.Abs(value) / mean / mean)),
            draws.Average(value => Math.Exp(-Math.Abs(value) / mean / mean)),
            0.01
        );
    }

    [Theory, InlineData(1e-3, 0.5, 1.9), InlineData(3, 0.8, 1.02), InlineData(900, 0.01, 1.5)]
    public void The_Tweedie_series_has_its_own_slopes_wherever_its_peak_is(double y, double dispersion, double power)
    {
        (double Value, double[] Gradient) At(double a, double b) =>
            new Tweedie().NormaliserAt([dispersion * (1 + a), power + b])(y);
        Relative((At(1e-6, 0).Value - At(-1e-6, 0).Value) / (2e-6 * dispersion), At(0, 0).Gradient[0], 1e-6);
        Relative((At(0, 1e-7).Value - At(0, -1e-7).Value) / 2e-7, At(0, 0).Gradient[1], 1e-5);
    }

    [
        Theory,
        InlineData("count", "poisson"),
        InlineData("normal", "gaussian"),
        InlineData("count", "negbinomial"),
        InlineData("Surv(count, binary)", "cox")
    ]
    public void A_weight_of_two_is_the_row_twice(string response, string name)
    {
        Family family = name == "cox" ? Family.Cox(Ties.Breslow) : Family.Parse(name);
        int[] rows =
        [
            .. Enumerable.Range(0, 600),
            .. Enumerable.Range(0, 600).Where(row => Zoo.Data["z"].Values.Span[row] > 0),
        ];
        Posterior Fit(string weights, Table data) =>
            Model
                .FromFormula($"{response} ~ x + (1|g) {weights}", data, family)
                .WithPrior("coef ~ normal(0, 3)")
                .WithPrior("sd ~ exponential(1)")
                is var model
            && name == "gaussian"
                ? model.WithPrior("sigma ~ exponential(1)").Fit()
                : model.Fit();
        SameFit(
            Fit("", Table.FromColumns(Zoo.Data.ColumnNames.Select(column => Zoo.Data[column].Take(rows)))),
            Fit("+ weights(1 + (z > 0))", Zoo.Data),
            2e-3
        );
    }

    [Fact]
    public void A_betabinomial_of_very_many_trials_is_the_beta_of_its_proportions()
    {
        const string Share = "(successes + 1) / 10";
        Posterior beta = Zoo.Of($"I({Share}) ~ x", Family.Beta()).Fit();
        Posterior counts = Zoo.Of($"cbind(1e12 * {Share}, 1e12 * (1 - {Share})) ~ x", Family.BetaBinomial()).Fit();
        Near(beta.LogMarginalLikelihood - 600 * Math.Log(1e12), counts.LogMarginalLikelihood, 1e-3);
        foreach (Marginal parameter in beta.Parameters)
            SameSummary(parameter.Summarize(), counts[parameter.Name].Summarize(), 1e-3, parameter.Name);
    }

    [Theory, InlineData(1e8, ""), InlineData(1e13, ""), InlineData(1e13, "+ weights(1 + 0 * x)")]
    public void A_negative_binomial_of_huge_counts_is_the_gamma_of_their_sizes(double unit, string weights)
    {
        Posterior Fit(Family family) =>
            Zoo.Of($"I({unit:F0} * (1 + successes)) ~ x + (1|g) {weights}", family)
                .WithPrior("shape ~ lognormal(1, 2)")
                .Fit(new() { Points = 5 });

        Posterior counts = Fit(Family.NegativeBinomial());
        SameFit(Fit(Family.Gamma()), counts, 1e-4);
        Assert.Empty(counts.Warnings);
    }

    [Fact]
    public void A_betabinomial_row_that_is_certain_under_cloglog_adds_nothing()
    {
        // At η = 20 the probability of a failure underflows.
        Likelihood certain = Family.BetaBinomial(Link.Cloglog).Observe((double[])[7, 9], (double[])[0, 0]);
        Near(0, LogLikelihood(certain, [1, 1], predictors: [20], own: [10]), 1e-12);
    }

    [Fact]
    public void An_ordinal_fit_does_not_depend_on_a_covariates_origin_and_predicts_its_levels()
    {
        Posterior Fit(string covariate) =>
            Model
                .FromFormula(
                    $"ordered(grade, \"poor\", \"fair\", \"good\", \"best\") ~ {covariate}",
                    Data,
                    Family.Ordinal()
                )
                .Fit();
        (Posterior near, Posterior far, var row) = (
            Fit("x"),
            Fit("I(x + 1e9)"),
            Table.FromColumns(Column.Numeric("x", new[] { 0.5 }))
        );
        Near(near.LogMarginalLikelihood, far.LogMarginalLikelihood, 1e-5);
        SameSummary(near.Parameters[0].Summarize(), far.Parameters[0].Summarize(), 1e-5, "slope");

        Summary poor = near.Sample(20_000).Summarize(draw => 1 / (1 + Math.Exp(0.5 * draw["x"] - draw["poor|fair"])));
        Assert.All([near, far], posterior =>
            SameSummary(poor, posterior.Predict(row, PredictionScale.Response, "poor").Summarize()[0], 0.08, "P(poor)")
        );
        Near(poor.Mean, far.Predict(row).Simulate(20_000).Count(draw => draw[0] == 1) / 20_000.0, 0.012);
    }

    [Fact]
    public void A_parameter_and_a_mean_that_needs_it_are_predicted()
    {
        Posterior posterior = Model
            .FromFormula(Formula.Parse("amount ~ x", "sigma ~ z"), Data, Family.LogNormal())
            .Fit();
        (var row, Draws draws) = (
            Table.FromColumns(Column.Numeric("x", new[] { 0.0 }), Column.Numeric("z", new[] { 1.0 })),
            posterior.Sample(20_000)
        );
        double Sigma(Draw draw) => Math.Exp(draw["sigma:(Intercept)"] + draw["sigma:z"]);
        SameSummary(
            draws.Summarize(Sigma),
            posterior.Predict(row, PredictionScale.Response, "sigma").Summarize()[0],
            0.04,
            "sigma"
        );
        SameSummary(
            draws.Summarize(draw => Math.Exp(draw["(Intercept)"] + Sigma(draw) * Sigma(draw) / 2)),
            posterior.Predict(row, PredictionScale.Response).Summarize()[0],
            0.08,
            "mean"
        );
    }

    [Theory]
    [InlineData("Surv(time - 5, died) ~ x", "weibull", "in row", "positive")]
    [InlineData("Surv(time, time, died) ~ x", "weibull", "an entry must come before")]
    [InlineData("Surv(high, low, type = \"interval2\") ~ x", "lognormal", "upper end")]
    [InlineData("Surv(time, died) ~ x", "gamma", "needs the cox family")]
    [InlineData("cbind(time, died) ~ x", "weibull", "one column")]
    [InlineData("claims ~ x", "gamma", "'claims' is 0 in row")]
    [InlineData("yes ~ x", "beta", "strictly between")]
    [InlineData("yes ~ x", "betabinomial", "cbind")]
    [InlineData("real ~ x", "tweedie", "negative")]
    [InlineData("grade ~ x", "ordinal", "need an order", "ordered(grade, \"best\"")]
    [InlineData("ordered(grade, \"poor\", \"fair\", \"good\") ~ x", "ordinal", "'best'")]
    [InlineData("real ~ x", "multinomial", "from 2 to 100")]
    [InlineData("count ~ weights(x)", "poisson", "negative")]
    [InlineData("yes ~ x + strata(w) + weights(w)", "clogit", "no case weights")]
    public void A_response_that_does_not_suit_is_refused(string formula, string family, params string[] mentions) =>
        Refused(() => Model.FromFormula(formula, Data, Family.Parse(family)).Fit(), mentions);

    /// <summary>Points and their shares of a sum or integral. The trapezium rule is all but exact after these changes of variable.</summary>
    private static IEnumerable<(double Y, double Width)> Support(string name)
    {
        const double Step = 0.125;
        IEnumerable<(double, double)> Whole(int first, int count) =>
            Enumerable.Range(first, count).Select(k => ((double)k, 1.0));
        IEnumerable<double> line = Enumerable.Range(-80, 125).Select(k => k * Step);
        return name switch
        {
            "bernoulli" => Whole(0, 2),
            "ordinal" or "multinomial" => Whole(1, 3),
            "binomial" or "betabinomial" or "zi_binomial" => Whole(0, Trials + 1),
            "gaussian" or "student_t" => Enumerable
                .Range(-80, 161)
                .Select(k => (Math.Sinh(k * Step / 2), Math.Cosh(k * Step / 2) * Step / 2)),
            "beta" => Enumerable
                .Range(-80, 161)
                .Select(k => 1 / (1 + Math.Exp(-k * Step)))
                .Select(p => (p, p * (1 - p) * Step)),
            "lognormal" or "gamma" or "weibull" => line.Select(t => (Math.Exp(t), Math.Exp(t) * Step)),
            "tweedie" => [(0, 1), .. line.Select(t => (Math.Exp(t), Math.Exp(t) * Step))],
            _ => Whole(0, 40),
        };
    }

    private static double LogLikelihood(Likelihood likelihood, double[] weights, double[] predictors, double[] own)
    {
        Term Offset(double value) => Term.Offset(Array.ConvertAll(weights, _ => value));
        Term[] first = [Term.Linear("unused", new double[weights.Length]), Offset(predictors[0])];
        Problem problem = Model
            .FromPredictors(
                likelihood.WithWeights(weights),
                [
                    new(first),
                    .. likelihood
                        .Predictors.Skip(1)
                        .Select((further, k) => new Predictor(further.Name, Offset(predictors[k + 1]))),
                ]
            )
            .Compile(new());
        LikelihoodPass pass = problem.Likelihood.NewPass(Backend.Default);
        pass.Set(likelihood.Thresholds is null ? own : []);
        return pass.Expand(
            likelihood.Thresholds is null ? [0] : [0, .. own],
            new double[problem.Size],
            new double[problem.Likelihood.Pattern.Count]
        );
    }
}
