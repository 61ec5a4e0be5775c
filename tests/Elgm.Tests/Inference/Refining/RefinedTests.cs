using Elgm.Numerics;
using Elgm.Posteriors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Elgm.Tests;

/// <summary>Binary outcomes in groups of three, where the Laplace approximation is poor and the posterior is a small integral.</summary>
public class RefinedTests
{
    private const int Groups = 150,
        Size = 3;

    private static readonly FitOptions Refined = new() { Strategy = Strategy.Refined };
    private static readonly FitOptions Corrected = new() { Strategy = Strategy.Corrected };
    private static readonly int[] Successes =
    [
        .. Enumerable
            .Range(0, Groups)
            .Select(group =>
                group < 66 ? 0
                : group < 104 ? 1
                : group < 132 ? 2
                : 3
            ),
    ];

    private static readonly Table Data = Table.FromColumns(
        Column.Numeric("g", Enumerable.Range(0, Groups * Size).Select(row => (double)(row / Size)).ToArray()),
        Column.Numeric(
            "y",
            Enumerable.Range(0, Groups * Size).Select(row => row % Size < Successes[row / Size] ? 1.0 : 0).ToArray()
        )
    );

    private static readonly Lazy<Posterior> Fitted = new(() => Of(Family.Bernoulli()).Fit(Refined));

    // The intercept, the sd and the first group's effect on a grid, with their joint density times a cell's volume.
    private static readonly Lazy<(double Intercept, double Sd, double Effect, double Mass)[]> Exact = new(() =>
    {
        var rule = new GaussHermite(61);
        double Of(int successes, double eta) => Math.Exp(successes * eta - Size * Math.Log(1 + Math.Exp(eta)));
        return
        [
            .. Enumerable
                .Range(0, 60 * 120)
                .Select(k => (Intercept: -2.2 + 0.04 * (k % 60), Sd: 0.0125 + 0.025 * (k / 60)))
                .SelectMany(point =>
                {
                    double[] terms(int successes) =>
                        [
                            .. rule.Nodes.Select(
                                (z, q) => Math.Exp(rule.LogWeights[q]) * Of(successes, point.Intercept + point.Sd * z)
                            ),
                        ];
                    double others = Successes
                        .Skip(1)
                        .CountBy(successes => successes)
                        .Sum(kind => kind.Value * Math.Log(terms(kind.Key).Sum()));
                    double mass = 0.04 * 0.025 * Math.Exp(others - point.Sd) * Normal.PDF(0, 3, point.Intercept);
                    return terms(0)
                        .Select((term, q) => (point.Intercept, point.Sd, point.Sd * rule.Nodes[q], mass * term));
                }),
        ];
    });

    [Fact]
    public void It_gives_the_exact_posterior_where_the_corrected_strategy_warns_that_it_does_not()
    {
        (Posterior plain, Posterior refined) = (Of(Family.Bernoulli()).Fit(Corrected), Fitted.Value);
        (double mean, double sd, _) = Moments(point => point.Sd);
        Diagnostic bias = plain.Record.Diagnostics.First(own =>
            own is { Kind: DiagnosticKind.LaplaceBias, Parameter: "sd(g)" }
        );
        Assert.Contains("--strategy refined", Assert.Single(plain.Warnings), StringComparison.Ordinal);
        Relative((mean - plain["sd(g)"].Mean) / sd, bias.Value, 0.4);

        Assert.Empty(refined.Warnings);
        Near(Math.Log(Exact.Value.Sum(point => point.Mass)), refined.LogMarginalLikelihood, 0.1);
        SameMoments(Moments(point => point.Sd), refined["sd(g)"].Summarize());
        SameMoments(Moments(point => point.Intercept), refined["(Intercept)"].Summarize());
        SameMoments(Moments(point => point.Effect), refined["g[0]"].Summarize());
    }

    [Fact]
    public void A_fit_with_no_strategy_removes_the_bias_that_it_finds_and_says_so()
    {
        Posterior posterior = Of(Family.Bernoulli()).Fit();
        Assert.Equal(Strategy.Refined, posterior.Record.Strategy);
        Assert.Empty(posterior.Warnings);
        Assert.Contains(posterior.Notes, note => note.Contains("refined, because", StringComparison.Ordinal));
        SameMoments(Moments(point => point.Sd), posterior["sd(g)"].Summarize());
        Assert.Equal(Strategy.Corrected, Zoo.Named("negbinomial").Fit().Record.Strategy);
    }

    [Fact]
    public void Where_groups_have_several_modes_it_falls_back_and_says_so()
    {
        Model model = HeavyTailTests.Simulate(seed: 6).Model;
        Posterior posterior = model.Fit(Refined);
        Assert.Equal(Strategy.Corrected, posterior.Record.Strategy);
        Assert.Contains(posterior.Warnings, warning => warning.Contains("corrected fit", StringComparison.Ordinal));
        SameFit(model.Fit(Corrected), posterior, 0);
    }

    [Fact]
    public void Draws_and_predictions_are_skewed_as_the_posterior_is()
    {
        (double Mean, double Sd, double Skew) eta = Moments(point => point.Intercept + point.Effect);
        Prediction prediction = Fitted.Value.Predict(Table.FromColumns(Column.Numeric("g", new double[1])));
        double[] draws = [.. prediction.Sample(6000).Select(draw => draw[0])];
        Assert.InRange(eta.Skew, -1, -0.4);
        Near(eta.Skew, draws.Skewness(), 0.12);
        SameMoments(eta, prediction.Summarize()[0]);
        SameSummary(Summary.OfSample(draws), prediction.Summarize()[0], 0.06, "the first group");
    }

    [Fact]
    public void It_serves_a_callers_own_density_and_depends_on_the_seed_alone()
    {
        Posterior own = Of(Family.Custom("probit", default(OwnProbit))).Fit(Refined with { Threads = 1 });
        SameFit(Of(Family.Bernoulli(Link.Probit)).Fit(Refined with { Seed = 5 }), own, 0.12);
        Assert.Equal(
            own["sd(g)"].Summarize(),
            Of(Family.Custom("probit", default(OwnProbit))).Fit(Refined with { Threads = 3 })["sd(g)"].Summarize()
        );
    }

    [Theory, InlineData("gaussian slopes"), InlineData("gaussian three effects")]
    public void It_changes_nothing_where_the_Gaussian_is_exact(string name) =>
        SameFit(Zoo.Named(name).Fit(), Zoo.Named(name).Fit(Refined), 2e-3);

    [
        Theory,
        InlineData("cox"),
        InlineData("clogit"),
        InlineData("aggregated negbinomial"),
        InlineData("constrained"),
        InlineData("joint"),
        InlineData("ordinal"),
        InlineData("own density")
    ]
    public void It_changes_little_where_each_effect_has_much_data(string name)
    {
        (Posterior plain, Posterior refined) = (Zoo.Named(name).Fit(Corrected), Zoo.Named(name).Fit(Refined));
        Near(plain.LogMarginalLikelihood, refined.LogMarginalLikelihood, 0.4);
        Assert.All(plain.Parameters, own =>
            SameSummary(own.Summarize(), refined[own.Name].Summarize(), 0.15, own.Name)
        );
    }

    [Theory, InlineData(-2), InlineData(0.3)]
    public void A_skewed_component_has_its_three_moments(double skew)
    {
        var (part, rule) = (new Component(1, 2, 3, skew), new GaussHermite(101));
        double Expect(int power) =>
            rule.Nodes.Select((z, q) => Math.Exp(rule.LogWeights[q]) * Math.Pow((part.At(z) - 2) / 3, power)).Sum();
        Near(0, Expect(1), 1e-3);
        Near(1, Expect(2), 1e-3);
        Relative(skew, Expect(3), 0.01);
        foreach (double z in new[] { -6, -1, 0.1, 5 })
        {
            Relative(Normal.CDF(0, 1, z), part.Tail(part.At(z), 1), 1e-9);
            Relative(
                Normal.PDF(0, 1, z) * 2e-5 / (part.At(z + 1e-5) - part.At(z - 1e-5)),
                part.Density(part.At(z)),
                1e-6
            );
        }
    }

    private static Model Of(Family family) =>
        Model.FromFormula("y ~ (1|g)", Data, family).WithPrior("coef ~ normal(0, 3)").WithPrior("sd ~ exponential(1)");

    private static (double Mean, double Sd, double Skew) Moments(
        Func<(double Intercept, double Sd, double Effect, double Mass), double> value
    )
    {
        double Expect(Func<double, double> f) =>
            Exact.Value.Sum(point => point.Mass * f(value(point))) / Exact.Value.Sum(point => point.Mass);
        double mean = Expect(x => x),
            sd = Math.Sqrt(Expect(x => Math.Pow(x - mean, 2)));
        return (mean, sd, Expect(x => Math.Pow((x - mean) / sd, 3)));
    }

    private static void SameMoments((double Mean, double Sd, double Skew) exact, Summary found)
    {
        Near(exact.Mean, found.Mean, 0.05 * exact.Sd);
        Relative(exact.Sd, found.StandardDeviation, 0.04);
    }
}
