namespace Elgm.Tests;

[EveryBackend]
public class JointTests
{
    private static readonly Table Other = Zoo.Simulate(200, 5);

    [Fact]
    public void Responses_that_share_nothing_are_their_separate_fits_with_their_own_priors()
    {
        Model counts = Zoo.Of("count ~ x + (1|g)", Family.Poisson())
            .WithPrior("sd ~ halfnormal(0.3)")
            .WithPrior("x ~ normal(0, 0.05)");
        Model times = Model.FromFormula("Surv(count, binary) ~ z + (1|g)", Other, Family.Cox());
        var corrected = new FitOptions { Strategy = Strategy.Corrected };
        (Posterior joint, Posterior first, Posterior second) = (
            Model.Joint(("a", counts), ("b", times)).Fit(corrected),
            counts.Fit(corrected),
            times.Fit(corrected)
        );

        Near(first.LogMarginalLikelihood + second.LogMarginalLikelihood, joint.LogMarginalLikelihood, 0.02);
        Assert.All(first.Parameters, own =>
            SameSummary(own.Summarize(), joint[$"a:{own.Name}"].Summarize(), 0.025, own.Name)
        );
        Assert.All(second.Parameters, own =>
            SameSummary(own.Summarize(), joint[$"b:{own.Name}"].Summarize(), 0.025, own.Name)
        );
        Assert.Equal(800, joint.Observations);
    }

    [Fact]
    public void A_shared_term_with_a_known_scale_is_a_slope_in_the_stacked_data()
    {
        Model Pin(Model model) => model.WithPrior("coef ~ normal(0, 2)").WithPrior("sd ~ exponential(1)");
        Posterior joint = Pin(
                Model.Joint(
                    ("a", Zoo.Of("count ~ (1|g)", Family.Poisson())),
                    ("b", Model.FromFormula("count ~ shared(1|g)", Other, Family.Poisson()))
                )
            )
            .WithPrior("b:scale(g) ~ fixed(-0.5)")
            .Fit();
        var stacked = Table.FromColumns(
            Column.Numeric("count", (double[])[.. Zoo.Data["count"].Values.Span, .. Other["count"].Values.Span]),
            Column.Text("g", [.. Zoo.Data["g"].AsText(), .. Other["g"].AsText()]),
            Column.Text("part", Enumerable.Range(0, 800).Select(row => row < 600 ? "a" : "b")),
            Column.Numeric("times", Enumerable.Range(0, 800).Select(row => row < 600 ? 1 : -0.5).ToArray())
        );
        Posterior single = Pin(Model.FromFormula("count ~ 0 + part + (0 + times|g)", stacked, Family.Poisson())).Fit();
        var rows = Table.FromColumns(
            Column.Text("g", ["g3", "new"]),
            Column.Text("part", ["b", "b"]),
            Column.Numeric("times", new[] { -0.5, -0.5 })
        );

        Near(single.LogMarginalLikelihood, joint.LogMarginalLikelihood, 2e-3);
        Assert.All(single.Parameters.Zip(joint.Parameters), pair =>
            SameSummary(pair.First.Summarize(), pair.Second.Summarize(), 0.005, pair.Second.Name)
        );
        Assert.All(single.Predict(rows).Summarize().Zip(joint.Predict(rows, predictor: "b").Summarize()), pair =>
            SameSummary(pair.First, pair.Second, 0.005, "prediction")
        );
    }

    [Theory]
    [
        InlineData("shared(1|f)", "no other response has"),
        InlineData("shared((1|g), from = \"c\")", "no response 'c'"),
        InlineData("shared(0 + z|g)", "no effect 'z'")
    ]
    [InlineData("shared(1|h)", "has no row for"), InlineData("shared(x)", "one latent term")]
    public void A_term_that_cannot_be_shared_is_refused(string term, string mention) =>
        Refused(
            () =>
                Model.Joint(
                    ("a", Model.FromFormula("normal ~ (x|g) + (1|h)", Zoo.Simulate(60, 1))),
                    ("b", Model.FromFormula($"normal ~ {term}", Other))
                ),
            mention
        );

    [Fact]
    public void A_model_that_shares_cannot_be_fitted_alone() =>
        Refused(() => Zoo.Of("normal ~ shared(1|g)", Family.Gaussian()).Fit(), "no other response");
}
