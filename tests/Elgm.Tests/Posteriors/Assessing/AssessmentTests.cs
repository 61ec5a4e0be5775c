using System.Text.Json;
using Elgm.Algebra;
using Elgm.Bench;
using Elgm.Data;
using Elgm.Models;
using Elgm.Posteriors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Elgm.Tests;

public class AssessmentTests
{
    private static readonly Table Small = Zoo.Simulate(60, 2);

    [Fact]
    public void Pareto_smoothing_agrees_with_the_loo_package()
    {
        foreach (JsonElement known in Files.ReferenceCases("pareto.json"))
        {
            double[] logWeights =
            [
                .. Enumerable
                    .Range(0, 1000)
                    .Select(k => known.GetProperty("scale").GetDouble() * Normal.InvCDF(0, 1, (k + 0.5) / 1000)),
            ];
            Near(known.GetProperty("k").GetDouble(), ParetoSmoothing.Smooth(logWeights), 1e-8);
            Near(known.GetProperty("largest").GetDouble(), logWeights.Max(), 1e-8);
        }
    }

    [Theory, InlineData("normal", "gaussian"), InlineData("count", "poisson")]
    public void Leaving_out_agrees_with_real_refits(string response, string family)
    {
        Posterior Fit(Func<int, bool> isKept)
        {
            int[] rows = [.. Enumerable.Range(0, Small.Rows).Where(isKept)];
            return Model
                .FromFormula(
                    $"{response} ~ x + (1|g)",
                    Table.FromColumns(Small.ColumnNames.Select(name => Small[name].Take(rows))),
                    Family.Parse(family)
                )
                .WithPrior("coef ~ normal(0, 2)")
                .WithPrior("sd ~ gamma(3, 4)")
                .WithPrior(family == "gaussian" ? "sigma ~ gamma(3, 4)" : "sd ~ gamma(3, 4)")
                .Fit();
        }

        Posterior whole = Fit(_ => true);
        Assessment assessment = whole.Assess();
        double[] refitted =
        [
            .. Enumerable
                .Range(0, Small.Rows)
                .Select(left => whole.LogMarginalLikelihood - Fit(row => row != left).LogMarginalLikelihood),
        ];
        Assert.All(refitted.Zip(assessment.LeaveOneOut.Pointwise), pair => Near(pair.First, pair.Second, 0.25));
        Near(refitted.Sum(), assessment.LeaveOneOut.Elpd, 1.2);
        Relative(Math.Sqrt(Small.Rows) * refitted.StandardDeviation(), assessment.LeaveOneOut.StandardError, 0.05);

        LevelCodes groups = Small["g"].ToFactor();
        Assert.All(assessment.LeaveGroupsOut("g").Pointwise.Index(), group =>
            Near(
                whole.LogMarginalLikelihood - Fit(row => groups.Codes.Span[row] != group.Index).LogMarginalLikelihood,
                group.Item,
                0.01
            )
        );
    }

    [Fact]
    public void A_normal_mean_has_the_criteria_of_its_closed_form()
    {
        (double[] y, double n) = (Small["normal"].Values.ToArray(), Small.Rows);
        Assessment found = Model
            .FromFormula("normal ~ 1", Small)
            .WithPrior("coef ~ normal(0, 1000)")
            .WithPrior("sigma ~ fixed(1)")
            .Fit()
            .Assess(20_000);
        double mean = y.Average();
        Near(y.Sum(own => Normal.PDFLn(mean, 1, own)) - 1, found.Dic.Elpd, 0.05);
        Near(1, found.Dic.EffectiveParameters, 0.05);
        Near(
            y.Sum(own => Normal.PDFLn(mean, Math.Sqrt(1 + 1 / n), own) - Math.Pow(own - mean, 2) / n - 0.5 / n / n),
            found.Waic.Elpd,
            0.05
        );
        Assert.All(y.Zip(found.Pit()), pair =>
            Near(
                Normal.CDF((n * mean - pair.First) / (n - 1), Math.Sqrt(1 + 1 / (n - 1)), pair.First),
                pair.Second,
                0.06
            )
        );
    }

    [
        Theory,
        InlineData("zi_binomial"),
        InlineData("tweedie"),
        InlineData("ordinal"),
        InlineData("multinomial"),
        InlineData("weibull late entry"),
        InlineData("aggregated negbinomial"),
        InlineData("joint slopes")
    ]
    public void The_observations_log_likelihoods_add_up_to_the_models(string name)
    {
        Model model = Zoo.Named(name);
        Problem problem = model.Compile(new());
        (double[] hyperparameters, double[] w) = (
            problem.Space.Values(problem.Space.Start()),
            [.. problem.Start().Select((value, i) => value + 0.1 * Math.Sin(i))]
        );
        hyperparameters = [.. hyperparameters.Select(value => value == 0 ? 0.4 : value)];
        LikelihoodPass pass = problem.Likelihood.NewPass(Backend.Default);
        pass.Set(hyperparameters.AsSpan(problem.Field.Hyperparameters));
        double whole = pass.Expand(w, new double[w.Length], []);
        problem.Fixed.FromBasis(w);
        Relative(
            whole,
            model
                .Structure.Responses.Select(response => new ObservedRows(
                    model.Structure,
                    problem,
                    response,
                    Backend.Default.Simd
                ))
                .Sum(rows =>
                {
                    double[] merged =
                    [
                        .. Enumerable
                            .Range(0, rows.Order.Blocks)
                            .SelectMany(block => rows.LogLikelihoods(block, [rows.Prepare(new(w, hyperparameters))]))
                            .Select(values => values[0]),
                    ];
                    return rows.Order.Target.ToArray().Sum(row => merged[row]);
                }),
            1e-10
        );
    }

    [
        Theory,
        InlineData("count ~ x + f + (1|g) + (1|h)", "poisson"),
        InlineData("Surv(normal - binary, normal + 1, type = \"interval2\") ~ x + f + (1|g) + (1|h)", "gaussian")
    ]
    public void The_PIT_of_a_right_model_is_uniform(string formula, string family) =>
        Assert.InRange(
            Trial.Distance(Zoo.Of(formula, Family.Parse(family)).Fit().Assess(400).Pit()),
            0,
            Trial.Band(Zoo.Data.Rows)
        );

    [Fact]
    public void Replicates_follow_the_fitted_rows()
    {
        Posterior posterior = Zoo.Of("cbind(successes, 8 - successes) ~ x + (1|g)", Family.Binomial()).Fit();
        (double[][] draws, Summary[] fitted) = (
            posterior.Replicate(1000),
            posterior.Predict(Zoo.Data, PredictionScale.Response).Summarize()
        );
        Assert.All(fitted.Index(), row => Near(8 * row.Item.Mean, draws.Average(draw => draw[row.Index]), 0.22));
    }

    [Fact]
    public void A_comparison_puts_the_better_fit_first_and_refuses_other_data()
    {
        (string, Posterior) Fit(string formula, Family family) => (formula, Zoo.Of(formula, family).Fit());
        IReadOnlyList<Comparison> ranked = Comparison.Of(
            [Fit("count ~ x", Family.Poisson()), Fit("count ~ x + (1|g)", Family.Poisson())],
            draws: 400
        );
        Assert.Equal(("count ~ x + (1|g)", 0), (ranked[0].Name, ranked[0].Difference));
        Assert.InRange(ranked[1].Difference / ranked[1].DifferenceError, -20, -3);
        Refused(
            () => Comparison.Of([Fit("count ~ x", Family.Poisson()), Fit("successes ~ x", Family.Poisson())]),
            "not fits of the same response"
        );
        Refused(() => Zoo.Named("cox").Fit().Assess(), "no likelihood of its own");
    }
}
