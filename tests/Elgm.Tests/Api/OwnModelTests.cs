using Elgm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

public class OwnModelTests
{
    [Theory, MemberData(nameof(Backends.All), MemberType = typeof(Backends))]
    public void A_built_in_family_written_as_a_density_gives_the_same_fit(string backend)
    {
        Posterior Fit(string formula, Family family) =>
            Zoo.Of(formula, family)
                .WithPrior("coef ~ normal(0, 3)")
                .Fit(new() { Backend = Backends.Named(backend), Points = 3 });
        SameFit(
            Fit("count ~ f + (1|h)", Family.NegativeBinomial()),
            Fit("count ~ f + (1|h)", Family.Custom("own", new OwnNegativeBinomial())),
            1e-5
        );
        SameFit(
            Fit("binary ~ x + (1|g:h)", Family.Bernoulli(Link.Probit)),
            Fit("binary ~ x + (1|g:h)", Family.Custom("own", new OwnProbit())),
            1e-3
        );
    }

    [Fact]
    public void Terms_in_the_response_and_theta_alone_give_the_same_fit_from_a_table()
    {
        var random = new RandomStream(3, 0);
        double[] x = [.. Enumerable.Range(0, 3001).Select(_ => random.NextNormal())];
        double[] y = Array.ConvertAll(x, value =>
            (double)random.NextPoisson(Math.Exp(value / 2) * random.NextGamma(2) / 2)
        );
        Posterior Fit(Family family) =>
            Model
                .FromFormula("y ~ x", Table.FromColumns(Column.Numeric("x", x), Column.Numeric("y", y)), family)
                .WithPrior("coef ~ normal(0, 3)")
                .Fit();
        Assert.NotNull(Models.ResponseKinds.Of([y], 1));
        SameFit(Fit(Family.NegativeBinomial()), Fit(Family.Custom("own", new OwnNegativeBinomial())), 1e-5);
    }

    [Fact]
    public void The_special_functions_match_another_librarys()
    {
        foreach (double x in new[] { 1e-8, 0.3, 1, 2.5, 7.99, 8, 40, 1e9 })
        {
            Taylor<Scalar> gamma = Smooth.LogGamma<Scalar>(x);
            Near(SpecialFunctions.GammaLn(x), gamma.Value.Sum(), 1e-13 * (1 + Math.Abs(gamma.Value.Sum())));
            Relative(SpecialFunctions.DiGamma(x), gamma.First.Sum(), 1e-11);
            (Taylor<Scalar> ahead, Taylor<Scalar> behind) = (
                Smooth.LogGamma<Scalar>(x * 1.00001),
                Smooth.LogGamma<Scalar>(x * 0.99999)
            );
            Relative((ahead.First - behind.First).Sum() / (2e-5 * x), gamma.Second.Sum(), 1e-8);
            Relative((ahead.Second - behind.Second).Sum() / (2e-5 * x), gamma.Third.Sum(), 1e-8);
        }

        Assert.Equal(
            [double.NegativeInfinity, double.NaN, double.PositiveInfinity, double.NaN, double.NaN, 800],
            new[]
            {
                Real.Log(0),
                Real.Log(-1),
                Real.Exp(800),
                Real.LogGamma(0),
                Real.Exp(double.NaN),
                Real.Softplus(800),
            }.Select(value => value.Value)
        );
    }

    [Fact]
    public void Zero_inflation_mixes_a_point_mass_and_keeps_each_offset_to_its_own_predictor()
    {
        var data = Table.FromColumns(
            Column.Numeric("y", new double[] { 0, 3, 0 }),
            Column.Numeric("a", new[] { 0.2, 0.5, 6.5 }),
            Column.Numeric("b", new[] { -1.0, 2, -30 })
        );
        Posterior posterior = Model
            .FromFormula(Formula.Parse("y ~ offset(a)", "zi ~ offset(b)"), data, Family.ZeroInflatedPoisson())
            .WithPrior("coef ~ normal(0, 1e-9)")
            .Fit();
        double Row(int y, double a, double b) =>
            Math.Log(
                (y == 0 ? SpecialFunctions.Logistic(b) : 0)
                    + SpecialFunctions.Logistic(-b) * Poisson.PMF(Math.Exp(a), y)
            );

        Near(Row(0, 0.2, -1) + Row(3, 0.5, 2) + Row(0, 6.5, -30), posterior.LogMarginalLikelihood, 1e-9);
        Assert.Equal(["(Intercept)", "zi:(Intercept)"], posterior.Parameters.Select(p => p.Name));
        Assert.Equal(
            ["(Intercept)", "zi:(Intercept)", "zi:x", "sd(g)", "zi:sd(h)"],
            Zoo.Named("zero-inflated").ParameterNames
        );
        Refused(
            () => Model.FromFormula(Formula.Parse("y ~ a", "zo ~ b"), data, Family.ZeroInflatedPoisson()),
            "did you mean 'zi'"
        );
    }

    [Fact]
    public void An_own_precision_with_no_correlation_is_a_group_term() =>
        SameFit(
            Model
                .FromTerms(
                    Family.Poisson().Observe(Zoo.Data["count"].Values),
                    Term.Intercept(),
                    Term.Random(Column.Numeric("t", Zoo.Data["h"].Values))
                )
                .Fit(),
            Zoo.Named("own precision").WithPrior("rho(t) ~ fixed(0)").Fit(),
            1e-6
        );

    [Fact]
    public void A_transform_moves_the_nodes_and_not_the_posterior()
    {
        Posterior Fit(IFunction? transform) =>
            Model
                .FromTerms(Family.Custom("own", new Decay(transform)).Observe(new[] { 0.5, 1, 0.2, 0.9 }))
                .Fit(new() { Points = 31 });

        // The likelihood is exp(−4θ) under a flat prior on (0, 1).
        foreach (Posterior posterior in new[] { Fit(null), Fit(new Falling()) })
        {
            Near(Math.Log((1 - Math.Exp(-4)) / 4), posterior.LogMarginalLikelihood, 0.005);
            Near(-Math.Log(1 - 0.5 * (1 - Math.Exp(-4))) / 4, posterior["rate"].Quantile(0.5), 0.002);
        }

        Refused(() => new Hyperparameter("rate", Prior.Uniform(0, 5), 3, new Falling()), "never reaches");
    }

    private sealed class Falling : IFunction
    {
        public T At<T>(T x)
            where T : struct, IReal<T> => T.Exp(-T.Exp(x));
    }

    private readonly struct Decay(IFunction? transform) : IDensity
    {
        public IReadOnlyList<Hyperparameter> Hyperparameters => [new("rate", Prior.Uniform(0, 1), 0.5, transform)];

        public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
            where T : struct, IReal<T> => -theta[0];
    }
}
