using MathNet.Numerics.Statistics;

namespace Elgm.Tests;

public class DrawTests
{
    private const int Count = 20_000;

    [Theory, MemberData(nameof(Zoo.Structures), MemberType = typeof(Zoo))]
    public void Draws_have_the_moments_and_quantiles_of_the_mixture(string name)
    {
        Posterior posterior = Zoo.Named(name).Fit(new() { Strategy = Strategy.Corrected });
        Draws draws = posterior.Sample(Count, seed: 1);
        foreach (string parameter in draws.Names)
        {
            // Four and a half standard errors, for some thousands of comparisons, and a little for the boxes of θ.
            (Marginal marginal, double[] values) = (posterior[parameter], draws[parameter]);
            Near(marginal.Mean, values.Mean(), (0.01 + 4.5 / Math.Sqrt(Count)) * marginal.StandardDeviation, parameter);
            double noiseInSd = Math.Sqrt((values.Kurtosis() + 2) / (4 * Count));
            Relative(
                marginal.StandardDeviation,
                values.StandardDeviation(),
                Math.Max(0.04, 4.5 * noiseInSd),
                parameter
            );
            double limit = marginal.Quantile(0.05);

            // A correlation that is no coordinate of θ is not stratified, and has the noise of a few hundred boxes.
            double allowed = parameter == "cor(x,z|g)" ? 0.03 : 0.01;
            Near(0.05, values.Count(value => value < limit) / (double)Count, allowed, parameter);
        }
    }

    [Theory, InlineData(Strategy.Gaussian), InlineData(Strategy.Corrected)]
    public void Draws_are_joint(Strategy strategy)
    {
        Posterior posterior = Zoo.Of("binary ~ I(x + 1000) + (1|h)", Family.Bernoulli())
            .Fit(new() { Strategy = strategy });
        Draws draws = posterior.Sample(4000, seed: 2);

        // A larger sd goes with larger effects, and the intercept moves against the slope of a distant covariate.
        Assert.InRange(
            Correlation.Pearson(draws["sd(h)"], draws.Select(draw => draw.Values[2..^1].ToArray().RootMeanSquare())),
            0.8,
            1
        );
        Assert.InRange(
            draws.Summarize(draw => draw["(Intercept)"] + 1000 * draw["I(x + 1000)"]).StandardDeviation,
            0.05,
            0.2
        );
        Assert.InRange(
            draws["sd(h)"].Distinct().Count(),
            strategy == Strategy.Gaussian ? 5 : 4000,
            strategy == Strategy.Gaussian ? 15 : 4000
        );
    }

    [Theory, InlineData("gaussian slopes"), InlineData("probit nested"), InlineData("negbinomial")]
    public void Draws_keep_the_correlations_among_hyperparameters(string name)
    {
        Posterior posterior = Zoo.Named(name).Fit();
        (Draws smooth, Draws nodes) = (
            posterior.Sample(Count),
            Zoo.Named(name).Fit(new() { Strategy = Strategy.Gaussian, Points = 7 }).Sample(Count)
        );
        string[] names = [.. posterior.Parameters.Where(p => p.Kind == ParameterKind.Hyper).Select(p => p.Name)];
        foreach ((string a, string b) in names.SelectMany(a => names.Select(b => (a, b))))
            Near(
                Correlation.Pearson(nodes[a], nodes[b]),
                Correlation.Pearson(smooth[a], smooth[b]),
                0.04,
                $"{a} with {b}"
            );
    }

    [Fact]
    public void The_effects_of_a_draw_match_its_own_sd_when_that_is_near_zero()
    {
        Draws draws = Zoo.Of("z ~ x + (1|h)", Family.Gaussian()).Fit().Sample(4000, seed: 3);
        double Spread(Draw draw) => draw.Values[2..^2].ToArray().RootMeanSquare() / draw["sd(h)"];

        // Where the data say nothing, the effects are normal with that sd, and their mean square is near its square.
        double[] smallest = [.. draws.OrderBy(draw => draw["sd(h)"]).Take(400).Select(Spread)];
        Near(1, smallest.RootMeanSquare(), 0.05);
        Assert.All(smallest, spread => Assert.InRange(spread, 0.25, 2));
    }

    [Fact]
    public void A_seed_fixes_each_draw_whatever_their_number()
    {
        Posterior posterior = Zoo.Named("negbinomial").Fit();
        Assert.Equal(posterior.Sample(1, seed: 7)[0].Values, posterior.Sample(50, seed: 7)[0].Values);
        Assert.NotEqual(posterior.Sample(1, seed: 7)["shape"], posterior.Sample(1, seed: 8)["shape"]);
        Assert.Equal(0, posterior.Sample(1).Summarize(draw => draw["shape"]).StandardDeviation);
        Refused(() => posterior.Sample(0), "at least 1");
        Assert.Contains(
            "did you mean 'sd(h)'",
            Assert.Throws<KeyNotFoundException>(() => posterior["sd(H)"]).Message,
            StringComparison.Ordinal
        );
    }
}
