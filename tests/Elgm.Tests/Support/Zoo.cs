using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>Small named models on one simulated table, which between them use every family and term.</summary>
public static class Zoo
{
    public const string Repeats = "repeats";

    public static Table Data { get; } = Simulate(600, 1);

    private static readonly Dictionary<string, Func<Table, Model>> Models = new()
    {
        ["gaussian slopes"] = data => Of(data, "normal ~ x + (x|g)", Family.Gaussian()),
        ["gaussian three effects"] = data =>
            Of(data, "normal ~ x + z + (x + z|g)", Family.Gaussian())
                .WithPrior("sigma ~ fixed(0.7)")
                .WithPrior("sd(g) ~ fixed(0.7)")
                .WithPrior("sd(x|g) ~ fixed(0.3)")
                .WithPrior("sd(z|g) ~ fixed(0.1)"),
        ["logit crossed"] = data =>
            Of(data, "binary ~ f + (1|g) + (1|h)", Family.Bernoulli()).WithPrior("sd ~ halfnormal(1)"),
        ["probit nested"] = data =>
            Of(data, "cbind(successes, 8 - successes) ~ x + (1|g/f)", Family.Binomial(Link.Probit))
                .WithPrior("sd ~ uniform(0, 4)"),
        ["cloglog"] = data =>
            Of(data, "binary ~ x * f + (1|g)", Family.Bernoulli(Link.Cloglog)).WithPrior("sd ~ gamma(2, 2)"),
        ["poisson uncorrelated"] = data =>
            Of(data, "count ~ offset(z / 4) + (x||g)", Family.Poisson()).WithPrior("sd ~ lognormal(-1, 1)"),
        ["negbinomial"] = data =>
            Of(data, "count ~ f + (1|h)", Family.NegativeBinomial()).WithPrior("shape ~ halfcauchy(3)"),
        ["zero-inflated"] = data =>
            Of(data, "I(count * binary) ~ (1|g)", Family.ZeroInflatedPoisson(), "zi ~ x + (1|h)"),
        ["cox"] = data => Of(data, "Surv(count, binary) ~ x + f + (1|g)", Family.Cox()),
        ["cox late entry"] = data =>
            Of(data, "Surv(count - 1 - successes, count, binary) ~ x + strata(f) + (1|h)", Family.Cox()),
        ["cox breslow"] = data => Of(data, "Surv(z, z + count + 1, binary) ~ f + (0 + x|g)", Family.Cox(Ties.Breslow)),
        ["clogit"] = data => Of(data, "binary ~ x + f + strata(h, z > 0) + (1|g)", Family.ConditionalLogit()),
        ["aggregated negbinomial"] = data => Aggregated(data, "count", Family.NegativeBinomial()),
        ["aggregated gaussian"] = data => Aggregated(data, "normal", Family.Gaussian()),
        ["aggregated logit"] = data => Aggregated(data, "binary", Family.Bernoulli()),
        ["aggregated probit"] = data => Aggregated(data, "binary", Family.Bernoulli(Link.Probit)),
        ["aggregated cloglog"] = data => Aggregated(data, "binary", Family.Bernoulli(Link.Cloglog)),
        ["matern"] = data =>
            Of(FirstRows(data, 60), "count ~ f + matern(x, z, nu = 3/2) + (1|g)", Family.Poisson())
                .WithPrior("sd(g) ~ fixed(0.7)"),
        ["spde"] = data => Of(data, "count ~ spde(x, z, max_edge = 2)", Family.Poisson()),
        ["ordinal"] = data =>
            Of(data, "I(binary + (count > 1) + (count > 2)) ~ I(x + 1000) + (1|g)", Family.Ordinal(Link.Probit)),
        ["constrained"] = data =>
            FromTerms(
                data,
                Family.Poisson().Observe(data["count"].Values),
                Term.Intercept(),
                Term.Besag(data["g"], Chain),
                Term.RandomWalk("h", data["h"].Values, order: 2)
            ),
        ["joint"] = data =>
            Model
                .Joint(
                    ("a", Of(data, "count ~ (x||g)", Family.Poisson())),
                    ("b", Of(data, "Surv(exp(-normal), binary) ~ z + shared(1|g)", Family.Cox()))
                )
                .WithPrior("a:sd(x|g) ~ fixed(0.3)"),
        ["own density"] = data =>
            Of(data, "normal ~ x + (1|g)", Family.Custom("student", new OwnStudent()), "sigma ~ f"),
        ["own precision"] = data =>
            FromTerms(
                data,
                Family.Poisson().Observe(data["count"].Values),
                Term.Intercept(),
                Term.Custom(
                    "t",
                    Column.Factor(
                        "t",
                        Array.ConvertAll(data["h"].Values.ToArray(), h => (int)h),
                        Enumerable.Range(0, 40).Select(t => $"{t}")
                    ),
                    new OwnAutoregression(40)
                )
            ),
    };

    // These add a formula or a prior to structures that the models above already run on every back end.
    private static readonly Dictionary<string, Func<Table, Model>> Variations = new()
    {
        ["lognormal intervals"] = data =>
            Of(data, "Surv(count, count + binary + 0.5, type = \"interval2\") ~ x + (1|g)", Family.LogNormal()),
        ["tobit"] = data => Of(data, "Surv(normal, binary, type = \"left\") ~ x + (1|g)", Family.Gaussian()),
        ["weibull late entry"] = data =>
            Of(data, "Surv(exp(normal) * (z > 0) / 2, exp(normal), binary) ~ x + (1|g)", Family.Weibull()),
        ["student_t"] = data => Of(data, "normal ~ x + (1|g)", Family.StudentT()),
        ["betabinomial"] = data =>
            Of(data, "cbind(successes, 8 - successes) ~ x + (1|g)", Family.BetaBinomial(Link.Cloglog)),
        ["beta precision"] = data =>
            Of(data, "I((successes + 1) / 10) ~ (1|g)", Family.Beta(), "precision ~ x + (1|h)"),
        ["gamma"] = data => Of(data, "exp(normal) ~ x + (1|g)", Family.Gamma()),
        ["tweedie"] = data => Of(data, "I(count * exp(z / 4)) ~ x + (1|g) + weights(1 + binary)", Family.Tweedie()),
        ["zi_negbinomial"] = data => Of(data, "I(count * binary) ~ x + (1|g)", Family.ZeroInflatedNegativeBinomial()),
        ["zi_binomial"] = data =>
            Of(data, "cbind(successes * binary, 8 - successes) ~ x + (1|g)", Family.ZeroInflatedBinomial(Link.Probit)),
        ["hurdle_poisson"] = data => Of(data, "count ~ x + (1|g)", Family.HurdlePoisson()),
        ["hurdle_negbinomial"] = data =>
            Of(data, "count ~ (1|g)", Family.HurdleNegativeBinomial(), "zi ~ x", "shape ~ f"),
        ["multinomial"] = data => Of(data, "I(binary + (count > 1)) ~ x + (1|g)", Family.Multinomial()),
        ["cox weights"] = data => Of(data, "Surv(count, binary) ~ x + (1|g) + weights(exp(z / 2))", Family.Cox()),
        ["joint slopes"] = data =>
            Model.Joint(
                ("a", Of(data, "normal ~ (x|g)", Family.Gaussian())),
                ("b", Of(data, "count ~ shared(x|g) + ar1(h)", Family.NegativeBinomial()))
            ),
        ["smooths"] = data => Of(data, "count ~ s(x, k = 8) + rw1(h, cyclic = true, by = z)", Family.Poisson()),
        ["bym2 over time"] = data =>
            FromTerms(
                data,
                Family.Poisson().Observe(data["count"].Values),
                Term.Intercept(),
                Term.Bym2(data["g"], Chain).Over("t", data["binary"].Values)
            ),
    };

    /// <summary>The models that between them have every structure.</summary>
    public static TheoryData<string> Structures => [.. Models.Keys];

    public static TheoryData<string> Names => [.. Models.Keys, .. Variations.Keys];

    /// <summary>The levels of g in two rows, and an island.</summary>
    private static Graph Chain =>
        new(Enumerable.Range(0, 25).Select(k => $"g{k}"), Enumerable.Range(0, 22).Select(k => (k, k + 2)));

    public static Model Named(string name) => Named(name, Data);

    /// <summary>A model on a table like <see cref="Data"/>. A column <see cref="Repeats"/> there holds case weights.</summary>
    public static Model Named(string name, Table data) => (Models.GetValueOrDefault(name) ?? Variations[name])(data);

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
            Column.Numeric("row", Enumerable.Range(0, rows).Select(row => (double)row).ToArray()),
            Response("normal", mean => Normal.Sample(random, mean, 0.6)),
            Response("binary", value => Bernoulli.Sample(random, 1 / (1 + Math.Exp(-value)))),
            Response("successes", value => Binomial.Sample(random, Normal.CDF(0, 1, value), 8)),
            Response("count", value => Poisson.Sample(random, Math.Exp(value)))
        );
    }

    private static Model Of(Table data, string formula, Family family, params string[] further)
    {
        if (data.Has(Repeats))
        {
            formula = formula.Contains("weights(", StringComparison.Ordinal)
                ? formula.Replace("weights(", $"weights({Repeats} * (", StringComparison.Ordinal) + ")"
                : $"{formula} + weights({Repeats})";
        }

        return Model.FromFormula(Formula.Parse(formula, further), data, family);
    }

    private static Model FromTerms(Table data, Likelihood likelihood, params Term[] terms) =>
        Model.FromTerms(likelihood, data.Has(Repeats) ? [.. terms, Term.Weights(data[Repeats].Values)] : terms);

    private static int[] RowNumbers(Table data) => Array.ConvertAll(data["row"].Values.ToArray(), row => (int)row);

    /// <summary>The rows that were simulated first, wherever they are now.</summary>
    private static Table FirstRows(Table data, int count)
    {
        int[] kept = [.. RowNumbers(data).Index().Where(row => row.Item < count).Select(row => row.Index)];
        return data.Select(column => column.Take(kept));
    }

    /// <summary>Two hundred areas, each with its own row as its heaviest cell, and with any later rows.</summary>
    private static Model Aggregated(Table data, string response, Family family)
    {
        const int Areas = 200;
        int[] rows = RowNumbers(data);
        double[] y =
        [
            .. Enumerable.Range(0, Areas).Select(area => data[response].Values.Span[Array.IndexOf(rows, area)]),
        ];
        Likelihood byArea = family
            .Observe(y)
            .Aggregate(
                Array.ConvertAll(rows, row => row % Areas),
                Array.ConvertAll(rows, row => row < Areas ? 0.8 : 0.1)
            );
        return Model.FromTerms(byArea, Term.Intercept(), Term.Linear("x", data["x"].Values), Term.Random(data["g"]));
    }
}
