namespace Elgm.Tests;

public class PredictionTests
{
    private static readonly Table Rows = Table.FromColumns(
        Column.Numeric("x", new[] { 0.3, -1, 1.5, 0.3 }),
        Column.Numeric("z", new[] { 0.5, 0.2, -1, 0.5 }),
        Column.Text("f", ["c", "c", "b", "c"]),
        Column.Text("g", ["g3", "g7", "new", "new"]),
        Column.Numeric("h", new double[] { 5, 99, 7, 5 })
    );

    [Theory]
    [
        InlineData("gaussian slopes"),
        InlineData("logit crossed"),
        InlineData("cloglog"),
        InlineData("probit nested"),
        InlineData("poisson uncorrelated")
    ]
    [InlineData("cox"), InlineData("matern"), InlineData("spde")]
    public void Summaries_and_exceedances_agree_with_joint_draws(string name)
    {
        const int Count = 20_000;
        Model model = Zoo.Named(name);
        Posterior posterior = model.Fit(new() { Points = 5 });
        Prediction prediction = posterior.Predict(Rows, PredictionScale.Response);
        double[][] draws = prediction.Sample(Count, seed: 3);
        foreach ((int row, Summary summary) in prediction.Summarize().Index())
        {
            double[] sample = [.. draws.Select(draw => draw[row])];
            Near(summary.Mean, sample.Average(), 0.03 * summary.StandardDeviation);

            // A sample's sd settles too slowly for a lognormal with a wide spread.
            if (model.Likelihood.Family.Link != Link.Log || summary.StandardDeviation < summary.Mean / 2)
                Relative(summary.StandardDeviation, Numbers.StandardDeviation(sample), 0.04);
            Near(0.025, sample.Count(value => value < summary.Q025) / (double)Count, 0.005);
            Near(0.5, sample.Count(value => value < summary.Q50) / (double)Count, 0.015);
            Near(0.025, prediction.Exceedance(summary.Q975)[row], 1e-6);
        }

        Assert.All(prediction.Exceedance(-1e9), probability => Near(1, probability, 1e-12));
    }

    [Fact]
    public void New_rows_use_the_fits_centres_levels_and_basis_and_a_new_group_adds_its_variance()
    {
        Posterior posterior = Zoo.Of("normal ~ scale(x) + f + I(z + 1e7) + offset(x) + (1|g)", Family.Gaussian())
            .WithPrior("sd ~ fixed(0.7)")
            .WithPrior("sigma ~ fixed(1)")
            .Fit();
        double scaled =
            (0.3 - Numbers.Mean(Zoo.Data["x"].Values.Span)) / Numbers.StandardDeviation(Zoo.Data["x"].Values.Span);
        double Fixed(Func<string, double> value) =>
            value("(Intercept)")
            + scaled * value("scale(x)")
            + value("fc")
            + (0.5 + 1e7) * value("I(z + 10000000)")
            + 0.3;
        Draws draws = posterior.Sample(40_000);
        Summary[] rows = posterior.Predict(Rows).Summarize();

        Near(Fixed(name => posterior[name].Mean) + posterior["g[g3]"].Mean, rows[0].Mean, 1e-7);
        Relative(
            draws.Summarize(draw => Fixed(name => draw[name]) + draw["g[g3]"]).StandardDeviation,
            rows[0].StandardDeviation,
            0.015
        );
        Relative(
            double.Hypot(0.7, draws.Summarize(draw => Fixed(name => draw[name])).StandardDeviation),
            rows[3].StandardDeviation,
            0.002
        );
    }

    [Fact]
    public void A_further_predictor_and_a_model_of_terms_predict_too()
    {
        Posterior inflated = Zoo.Named("zero-inflated").Fit(new() { Points = 3, Strategy = Strategy.Corrected });
        Near(
            inflated["zi:(Intercept)"].Mean + 0.3 * inflated["zi:x"].Mean + inflated["zi:h[5]"].Mean,
            inflated.Predict(Rows, predictor: "zi").Summarize()[0].Mean,
            1e-5
        );

        Term[] Terms(Table data) => [Term.Intercept(), Term.Factor(data["f"]), Term.Random(data["g"])];
        Posterior byTerms = Model.FromTerms(Family.Poisson().Observe(Zoo.Data["count"].Values), Terms(Zoo.Data)).Fit();
        Assert.Equal(
            Zoo.Of("count ~ f + (1|g)", Family.Poisson()).Fit().Predict(Rows).Summarize(),
            byTerms.Predict([new Predictor(Terms(Rows))]).Summarize()
        );
        Refused(() => byTerms.Predict([new Predictor(Term.Intercept())]), "(Intercept), f, g");
    }

    [Fact]
    public void Rows_that_cannot_be_predicted_are_refused()
    {
        Posterior posterior = Zoo.Of("normal ~ x + f", Family.Gaussian()).Fit();
        Table Row(double x, string f) => Table.FromColumns(Column.Numeric("x", new[] { x }), Column.Text("f", [f]));
        Refused(() => posterior.Predict(Row(1, "d")), "'f' is 'd' in row 1");
        Refused(() => posterior.Predict(Row(double.NaN, "a")), "row 1", "'x'");
        Refused(() => posterior.Predict(Table.FromColumns(Rows["x"])), "no column 'f'");
    }
}
