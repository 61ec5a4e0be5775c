using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Tests;

/// <summary>What must not change a fit.</summary>
public class InvarianceTests
{
    private static readonly FitOptions Plain = new()
    {
        Backend = Backend.Managed(Simd.All[^1]),
        Dense = true,
        MergeRows = false,
        Threads = 1,
        Points = 3,
        Strategy = Strategy.Corrected,
    };

    // A chain's path follows the factor's ordering, so a refined fit is the same only within its Monte Carlo error.
    private static readonly FitOptions Usual = new() { Points = 3, Strategy = Strategy.Corrected };

    [Theory, MemberData(nameof(Zoo.Structures), MemberType = typeof(Zoo))]
    public void The_back_end_the_width_sparsity_and_merging_rows(string name)
    {
        Model model = Zoo.Named(name);
        Posterior plain = model.Fit(Plain);
        foreach (string backend in Backends.All)
            SameFit(plain, model.Fit(Usual with { Backend = Backends.Named(backend), Dense = false }), 1e-4);
        SameFit(plain, model.Fit(Usual with { Dense = true }), 1e-4);
    }

    [
        Theory,
        InlineData("normal", "gaussian"),
        InlineData("binary", "bernoulli"),
        InlineData("count", "poisson"),
        InlineData("count", "negbinomial")
    ]
    public void Merging_rows_that_share_a_covariate_and_an_offset(string response, string family)
    {
        Model model = Zoo.Of($"{response} ~ I(1 * (x > 0)) + offset((z > 0) / 2) + (1|g)", Family.Parse(family));
        Posterior merged = model.Fit(Usual);
        Assert.InRange(merged.Record.DistinctRows, 90, 100);
        SameFit(model.Fit(Plain), merged, 1e-4);
    }

    [Theory, InlineData(600), InlineData(140_000)]
    public void The_number_of_threads_changes_no_bit(int rows)
    {
        var model = Model.FromFormula("binary ~ x + f + (1|g) + (1|h)", Zoo.Simulate(rows, 3), Family.Bernoulli());
        double[] Numbers(int threads)
        {
            Posterior posterior = model.Fit(new() { Threads = threads, Points = 3 });
            return
            [
                posterior.LogMarginalLikelihood,
                .. posterior.Parameters.SelectMany(p => new[] { p.Mean, p.Quantile(0.1) }),
                .. posterior.Sample(20, 5)[19].Values,
            ];
        }

        double[] serial = Numbers(1);
        Assert.Equal(serial, Numbers(2));
        Assert.Equal(serial, Numbers(7));
    }

    [Theory]
    [
        InlineData("I(x + 1e9)", 1),
        InlineData("I(2000 + x / 10)", 0.1),
        InlineData("I(x * 1e-9)", 1e-9),
        InlineData("I(x * 1e12)", 1e12)
    ]
    public void The_origin_and_units_of_a_covariate_under_default_priors(string covariate, double unit)
    {
        Posterior plain = Zoo.Of("binary ~ x + I(z + 1e8) + (1|g)", Family.Bernoulli()).Fit();
        Posterior moved = Zoo.Of($"binary ~ {covariate} + I(z + 1e8) + (1|g)", Family.Bernoulli()).Fit();
        Near(plain.LogMarginalLikelihood, moved.LogMarginalLikelihood, 1e-4);
        Relative(plain["x"].Mean, moved.Parameters[1].Mean * unit, 1e-5);
        Relative(plain["x"].StandardDeviation, moved.Parameters[1].StandardDeviation * unit, 1e-5);
        Relative(plain["sd(g)"].Mean, moved["sd(g)"].Mean, 1e-5);
    }

    [Fact]
    public void The_origin_of_a_covariate_in_an_interaction_or_a_polynomial()
    {
        Posterior plain = Zoo.Of("normal ~ x * f + z + I(z^2) + (1|g)", Family.Gaussian()).Fit();
        Posterior moved = Zoo.Of("normal ~ I(x + 1e7) * f + I(z + 2000) + I((z + 2000)^2) + (1|g)", Family.Gaussian())
            .Fit();
        SameSummary(plain["x:fc"].Summarize(), moved["I(x + 10000000):fc"].Summarize(), 0.02, "interaction");
        SameSummary(plain["I(z^2)"].Summarize(), moved["I((z + 2000)^2)"].Summarize(), 0.02, "square");
    }

    [Fact]
    public void Two_distant_covariates_under_a_prior_on_the_raw_intercept()
    {
        // The prior pins the sum of the slopes to zero, and leaves the model of their difference.
        Posterior both = Zoo.Of("normal ~ I(x + 1e9) + I(z + 1e9)", Family.Gaussian())
            .WithPrior("coef ~ normal(0, 100)")
            .Fit();
        Posterior difference = Zoo.Of("normal ~ I(x - z)", Family.Gaussian()).WithPrior("coef ~ normal(0, 100)").Fit();
        SameSummary(difference.Parameters[1].Summarize(), both.Parameters[1].Summarize(), 1e-3, "slope");
        Relative(100, both["(Intercept)"].StandardDeviation, 1e-3);
    }

    [Fact]
    public void The_origin_and_units_of_a_Gaussian_response()
    {
        Posterior plain = Zoo.Of("normal ~ x + (1|g)", Family.Gaussian()).Fit();
        Posterior moved = Zoo.Of("I(1e9 + 1000 * normal) ~ x + (1|g)", Family.Gaussian()).Fit();
        Assert.All(["x", "sd(g)", "sigma"], name => Relative(1000 * plain[name].Mean, moved[name].Mean, 1e-5));
    }

    [Fact]
    public void Terms_in_place_of_a_formula()
    {
        Table data = Zoo.Data;
        var model = Model.FromTerms(
            Family.Poisson().Observe(data["count"].Values),
            Term.Intercept(),
            Term.Factor(data["f"]),
            Term.Offset(data["z"].Values),
            Term.Random(data["g"], Term.Intercept(), Term.Linear("x", data["x"].Values))
        );
        SameFit(Zoo.Of("count ~ f + offset(z) + (x|g)", Family.Poisson()).Fit(), model.Fit(), 0);
    }
}
