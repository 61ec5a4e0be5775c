using System.Text.Json;
using Elgm.Algebra;
using Elgm.Models;

namespace Elgm.Tests;

[EveryBackend]
public class SurvivalTests
{
    private static readonly Table Patients = Table.Read(Files.Reference("survival.csv"));

    public static TheoryData<int> Cases => [.. Enumerable.Range(0, Files.ReferenceCases("survival.json").Length)];

    [Theory, MemberData(nameof(Cases))]
    public void Under_flat_priors_the_fit_is_that_of_Rs_survival_package(int index)
    {
        JsonElement known = Files.ReferenceCases("survival.json")[index];
        string ties = known.GetProperty("ties").GetString()!;
        Posterior posterior = Model
            .FromFormula(
                known.GetProperty("formula").GetString()!,
                Patients,
                ties == "exact" ? Family.ConditionalLogit() : Family.Cox(Enum.Parse<Ties>(ties, true))
            )
            .WithPrior("coef ~ normal(0, 1e5)")
            .Fit(new() { Strategy = Strategy.Gaussian });

        Assert.Equal(
            known.GetProperty("coefficients").EnumerateObject().Select(p => p.Name),
            posterior.Parameters.Select(p => p.Name)
        );
        foreach (Marginal coefficient in posterior.Parameters)
        {
            Near(known.GetProperty("coefficients").GetProperty(coefficient.Name).GetDouble(), coefficient.Mean, 1e-5);
            Near(
                known.GetProperty("errors").GetProperty(coefficient.Name).GetDouble(),
                coefficient.StandardDeviation,
                1e-5
            );
        }

        double evidence =
            known.GetProperty("log_likelihood").GetDouble()
            + known.GetProperty("log_determinant").GetDouble() / 2
            - posterior.Parameters.Count * Math.Log(1e5);
        Near(evidence, posterior.LogMarginalLikelihood, 1e-5);
    }

    [
        Theory,
        InlineData("Surv(stop, died)", 0.5),
        InlineData("Surv(start, stop, died)", 0.5),
        InlineData("Surv(stop, died)", -4),
        InlineData("Surv(start, stop, died)", 4)
    ]
    public void Running_sums_match_sums_over_each_risk_set_however_far_apart_the_risks_are(
        string response,
        double slope
    )
    {
        // With a slope on the time itself, the risks span e⁵⁰ or more.
        Problem problem = Model
            .FromFormula($"{response} ~ stop + x", Patients, Family.Cox(Ties.Breslow))
            .Compile(new());
        (double[] start, double[] stop, double[] died, double[] x) = (
            Values("start"),
            Values("stop"),
            Values("died"),
            Values("x")
        );
        double value = 0,
            curvature = 0,
            third = 0;
        foreach (int i in Enumerable.Range(0, stop.Length).Where(i => died[i] > 0))
        {
            int[] risk =
            [
                .. Enumerable
                    .Range(0, stop.Length)
                    .Where(j =>
                        stop[j] >= stop[i]
                        && (start[j] < stop[i] || !response.Contains("start", StringComparison.Ordinal))
                    ),
            ];
            double Weight(int j) => Math.Exp(slope * (stop[j] - stop[i]) + x[j] - x[i]);
            double total = risk.Sum(Weight),
                mean = risk.Sum(j => Weight(j) * x[j]) / total;
            value -= Math.Log(total);
            curvature += risk.Sum(j => Weight(j) * Math.Pow(x[j] - mean, 2)) / total;
            third += risk.Sum(j => Weight(j) * Math.Pow(x[j] - mean, 3)) / total;
        }

        LikelihoodPass pass = problem.Likelihood.NewPass(Backend.Default);
        (double[] vector, double[] matrix) = (new double[2], new double[3]);
        Relative(value, pass.Expand([slope, 1], vector, matrix), 1e-10);
        Relative(curvature, matrix[2], 1e-7);
        pass.Differentiate([slope, 1], [0, 0, 1], vector, [], []);
        Relative(third, vector[1], 1e-6);
    }

    [Fact]
    public void A_covariate_or_an_offset_far_from_zero_changes_nothing()
    {
        Posterior near = Model.FromFormula("Surv(start, stop, died) ~ x + (1|set)", Patients, Family.Cox()).Fit();
        Posterior far = Model
            .FromFormula(
                "Surv(start, stop, died + 1) ~ I(x + 1e9) + offset(0 * x + 900) + (1|set)",
                Patients,
                Family.Cox()
            )
            .Fit();
        Near(near.LogMarginalLikelihood, far.LogMarginalLikelihood, 1e-5);
        Assert.All([0, 1], k =>
            SameSummary(near.Parameters[k].Summarize(), far.Parameters[k].Summarize(), 1e-4, near.Parameters[k].Name)
        );
    }

    [Fact]
    public void Times_that_differ_by_rounding_error_are_tied()
    {
        Posterior exact = Zoo.Of("Surv(count, binary) ~ x", Family.Cox()).Fit();
        Posterior differenced = Zoo.Of("Surv((70 + 9 * z + (count + 1) / 10) - (70 + 9 * z), binary) ~ x", Family.Cox())
            .Fit();
        SameFit(exact, differenced, 1e-9);
        Assert.Contains("rounding error", Assert.Single(differenced.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("case ~ x + I(2 * set) + strata(set)", "clogit", "I(2 * set)")]
    [InlineData("Surv(stop, died) ~ x + I(x + site^2) + strata(site)", "cox", "I(x + site^2)")]
    public void A_column_that_cancels_within_the_strata_is_named(string formula, string family, string column) =>
        Assert.Contains(Model.FromFormula(formula, Patients, Family.Parse(family)).Fit().Warnings, warning =>
            warning.Contains($"within the strata or a combination of others there: {column}.", StringComparison.Ordinal)
        );

    [Fact]
    public void An_arm_with_no_death_is_finite_and_warned_of()
    {
        Posterior posterior = Model
            .FromFormula("Surv(stop, died) ~ x + I(site == 4)", Patients, Family.Cox())
            .WithPrior("coef ~ normal(0, 100)")
            .Fit();
        Assert.InRange(posterior.Parameters[1].Mean, -100, -20);
        Assert.Contains("the prior decides", Assert.Single(posterior.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("stop ~ x", "cox", "Surv(time, event)")]
    [InlineData("Surv(stop, died) ~ x", "poisson", "needs the cox family")]
    [InlineData("Surv(stop, site) ~ x", "cox", "an event is 1")]
    [InlineData("Surv(stop, 0 * died) ~ x", "cox", "no event")]
    [InlineData("Surv(stop, start, died) ~ x", "cox", "must be after the start")]
    [InlineData("died ~ x + strata(site)", "bernoulli", "cox and clogit")]
    [InlineData("case ~ x", "clogit", "strata(set)")]
    [InlineData("case ~ x + strata(case)", "clogit", "both a case and a control")]
    public void A_model_that_makes_no_sense_is_refused(string formula, string family, string mention) =>
        Refused(() => Model.FromFormula(formula, Patients, Family.Parse(family)).Fit(), mention);

    private static double[] Values(string name) => Patients[name].AsNumbers().ToArray();
}
