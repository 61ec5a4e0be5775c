using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>Small named models on one simulated table, which between them use every family and term.</summary>
public static class Zoo
{
    public static Table Data { get; } = Simulate(600, 1);

    private static readonly Dictionary<string, Func<Model>> Models = new()
    {
        ["gaussian slopes"] = () => Of("normal ~ x + (x|g)", Family.Gaussian()),
        ["gaussian three effects"] = () =>
            Of("normal ~ x + z + (x + z|g)", Family.Gaussian())
                .WithPrior("sigma ~ fixed(0.7)")
                .WithPrior("sd(g) ~ fixed(0.7)")
                .WithPrior("sd(x|g) ~ fixed(0.3)")
                .WithPrior("sd(z|g) ~ fixed(0.1)"),
        ["logit crossed"] = () => Of("binary ~ f + (1|g) + (1|h)", Family.Bernoulli()).WithPrior("sd ~ halfnormal(1)"),
        ["probit nested"] = () =>
            Of("cbind(successes, 8 - successes) ~ x + (1|g/f)", Family.Binomial(Link.Probit))
                .WithPrior("sd ~ uniform(0, 4)"),
        ["cloglog"] = () => Of("binary ~ x * f + (1|g)", Family.Bernoulli(Link.Cloglog)).WithPrior("sd ~ gamma(2, 2)"),
        ["poisson uncorrelated"] = () =>
            Of("count ~ offset(z / 4) + (x||g)", Family.Poisson()).WithPrior("sd ~ lognormal(-1, 1)"),
        ["negbinomial"] = () => Of("count ~ f + (1|h)", Family.NegativeBinomial()).WithPrior("shape ~ halfcauchy(3)"),
        ["zero-inflated"] = () =>
            Model.FromFormula(
                Formula.Parse("I(count * binary) ~ (1|g)", "zi ~ x + (1|h)"),
                Data,
                Family.ZeroInflatedPoisson()
            ),
        ["cox"] = () => Of("Surv(count, binary) ~ x + f + (1|g)", Family.Cox()),
        ["cox late entry"] = () =>
            Of("Surv(count - 1 - successes, count, binary) ~ x + strata(f) + (1|h)", Family.Cox()),
        ["cox breslow"] = () => Of("Surv(z, z + count + 1, binary) ~ f + (0 + x|g)", Family.Cox(Ties.Breslow)),
        ["clogit"] = () => Of("binary ~ x + f + strata(h, z > 0) + (1|g)", Family.ConditionalLogit()),
        ["aggregated negbinomial"] = () => Aggregated("count", Family.NegativeBinomial()),
        ["aggregated gaussian"] = () => Aggregated("normal", Family.Gaussian()),
        ["aggregated logit"] = () => Aggregated("binary", Family.Bernoulli()),
        ["aggregated probit"] = () => Aggregated("binary", Family.Bernoulli(Link.Probit)),
        ["aggregated cloglog"] = () => Aggregated("binary", Family.Bernoulli(Link.Cloglog)),
        ["matern"] = () =>
            Model
                .FromFormula("count ~ f + matern(x, z, nu = 3/2) + (1|g)", Simulate(60, 1), Family.Poisson())
                .WithPrior("sd(g) ~ fixed(0.7)"),
        ["spde"] = () => Of("count ~ spde(x, z, max_edge = 2)", Family.Poisson()),
        ["ordinal"] = () =>
            Of("I(binary + (count > 1) + (count > 2)) ~ I(x + 1000) + (1|g)", Family.Ordinal(Link.Probit)),
        ["constrained"] = () =>
            Model.FromTerms(
                Family.Poisson().Observe(Data["count"].Values),
                Term.Intercept(),
                Term.Besag(Data["g"], Chain),
                Term.RandomWalk("h", Data["h"].Values, order: 2)
            ),
        ["joint"] = () =>
            Model
                .Joint(
                    ("a", Of("count ~ (x||g)", Family.Poisson())),
                    ("b", Of("Surv(exp(-normal), binary) ~ z + shared(1|g)", Family.Cox()))
                )
                .WithPrior("a:sd(x|g) ~ fixed(0.3)"),
        ["own density"] = () =>
            Model.FromFormula(
                Formula.Parse("normal ~ x + (1|g)", "sigma ~ f"),
                Data,
                Family.Custom("student", new OwnStudent())
            ),
        ["own precision"] = () =>
            Model.FromTerms(
                Family.Poisson().Observe(Data["count"].Values),
                Term.Intercept(),
                Term.Custom(
                    "t",
                    Column.Factor(
                        "t",
                        Array.ConvertAll(Data["h"].Values.ToArray(), h => (int)h),
                        Enumerable.Range(0, 40).Select(t => $"{t}")
                    ),
                    new OwnAutoregression(40)
                )
            ),
    };

    // These add a formula or a prior to structures that the models above already run on every back end.
    private static readonly Dictionary<string, Func<Model>> Variations = new()
    {
        ["lognormal intervals"] = () =>
            Of("Surv(count, count + binary + 0.5, type = \"interval2\") ~ x + (1|g)", Family.LogNormal()),
        ["tobit"] = () => Of("Surv(normal, binary, type = \"left\") ~ x + (1|g)", Family.Gaussian()),
        ["weibull late entry"] = () =>
            Of("Surv(exp(normal) * (z > 0) / 2, exp(normal), binary) ~ x + (1|g)", Family.Weibull()),
        ["student_t"] = () => Of("normal ~ x + (1|g)", Family.StudentT()),
        ["betabinomial"] = () => Of("cbind(successes, 8 - successes) ~ x + (1|g)", Family.BetaBinomial(Link.Cloglog)),
        ["beta precision"] = () =>
            Model.FromFormula(
                Formula.Parse("I((successes + 1) / 10) ~ (1|g)", "precision ~ x + (1|h)"),
                Data,
                Family.Beta()
            ),
        ["gamma"] = () => Of("exp(normal) ~ x + (1|g)", Family.Gamma()),
        ["tweedie"] = () => Of("I(count * exp(z / 4)) ~ x + (1|g) + weights(1 + binary)", Family.Tweedie()),
        ["zi_negbinomial"] = () => Of("I(count * binary) ~ x + (1|g)", Family.ZeroInflatedNegativeBinomial()),
        ["zi_binomial"] = () =>
            Of("cbind(successes * binary, 8 - successes) ~ x + (1|g)", Family.ZeroInflatedBinomial(Link.Probit)),
        ["hurdle_poisson"] = () => Of("count ~ x + (1|g)", Family.HurdlePoisson()),
        ["hurdle_negbinomial"] = () =>
            Model.FromFormula(
                Formula.Parse("count ~ (1|g)", "zi ~ x", "shape ~ f"),
                Data,
                Family.HurdleNegativeBinomial()
            ),
        ["multinomial"] = () => Of("I(binary + (count > 1)) ~ x + (1|g)", Family.Multinomial()),
        ["cox weights"] = () => Of("Surv(count, binary) ~ x + (1|g) + weights(exp(z / 2))", Family.Cox()),
        ["joint slopes"] = () =>
            Model.Joint(
                ("a", Of("normal ~ (x|g)", Family.Gaussian())),
                ("b", Of("count ~ shared(x|g) + ar1(h)", Family.NegativeBinomial()))
            ),
        ["smooths"] = () => Of("count ~ s(x, k = 8) + rw1(h, cyclic = true, by = z)", Family.Poisson()),
        ["bym2 over time"] = () =>
            Model.FromTerms(
                Family.Poisson().Observe(Data["count"].Values),
                Term.Intercept(),
                Term.Bym2(Data["g"], Chain).Over("t", Data["binary"].Values)
            ),
    };

    /// <summary>The models that between them have every structure.</summary>
    public static TheoryData<string> Structures => [.. Models.Keys];

    public static TheoryData<string> Names => [.. Models.Keys, .. Variations.Keys];

    /// <summary>The levels of g in two rows, and an island.</summary>
    private static Graph Chain =>
        new(Enumerable.Range(0, 25).Select(k => $"g{k}"), Enumerable.Range(0, 22).Select(k => (k, k + 2)));

    public static Model Named(string name) => (Models.GetValueOrDefault(name) ?? Variations[name])();

    public static Model Of(string formula, Family family) => Model.FromFormula(formula, Data, family);

    public static Table Simulate(int rows, int seed)
    {
        var random = new Random(seed);
        double[] Normals(int count, double sd) =>
            [.. Enumerable.Range(0, count).Select(_ => Normal.Sample(random, 0, sd))];
        int[] Codes(int levels) => [.. Enumerable.Range(0, rows).Select(_ => random.Next(levels))];
        (double[] x, double[] z, int[] g, int[] h, int[] f) = (
            Normals(rows, 1),
            Normals(rows, 1),
            Codes(25),
            Codes(40),
            Codes(3)
        );
        (double[] byG, double[] slope, double[] byH) = (Normals(25, 0.7), Normals(25, 0.3), Normals(40, 0.4));
        double[] eta =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(i => 0.2 + (0.4 + slope[g[i]] + 0.2 * byG[g[i]]) * x[i] - 0.3 * f[i] + byG[g[i]] + byH[h[i]]),
        ];
        Column Response(string name, Func<double, double> draw) => Column.Numeric(name, eta.Select(draw).ToArray());
        return Table.FromColumns(
            Column.Numeric("x", x),
            Column.Numeric("z", z),
            Column.Text("f", f.Select(code => "abc"[code..(code + 1)])),
            Column.Text("g", g.Select(code => $"g{code}")),
            Column.Numeric("h", h.Select(code => (double)code).ToArray()),
            Response("normal", mean => Normal.Sample(random, mean, 0.6)),
            Response("binary", value => Bernoulli.Sample(random, 1 / (1 + Math.Exp(-value)))),
            Response("successes", value => Binomial.Sample(random, Normal.CDF(0, 1, value), 8)),
            Response("count", value => Poisson.Sample(random, Math.Exp(value)))
        );
    }

    /// <summary>Two hundred areas, each with its own row as its heaviest cell and two other rows.</summary>
    private static Model Aggregated(string response, Family family) =>
        Model.FromTerms(
            family
                .Observe(Data[response].Values[..200])
                .Aggregate(
                    Enumerable.Range(0, 600).Select(cell => cell % 200).ToArray(),
                    Enumerable.Range(0, 600).Select(cell => cell < 200 ? 0.8 : 0.1).ToArray()
                ),
            Term.Intercept(),
            Term.Linear("x", Data["x"].Values),
            Term.Random(Data["g"])
        );
}
