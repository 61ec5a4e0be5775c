using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>Small named models on one simulated table, which between them use every family and term.</summary>
public static class Zoo
{
    private static readonly Dictionary<string, Func<Model>> Models = new()
    {
        ["gaussian slopes"] = () => Of("normal ~ x + (x|g)", Family.Gaussian()),
        ["gaussian three effects"] = () => Of("normal ~ x + z + (x + z|g)", Family.Gaussian())
            .WithPrior("sigma ~ fixed(0.7)").WithPrior("sd(g) ~ fixed(0.7)").WithPrior("sd(x|g) ~ fixed(0.3)").WithPrior("sd(z|g) ~ fixed(0.1)"),
        ["logit crossed"] = () => Of("binary ~ f + (1|g) + (1|h)", Family.Bernoulli()).WithPrior("sd ~ halfnormal(1)"),
        ["probit nested"] = () => Of("cbind(successes, 8 - successes) ~ x + (1|g/f)", Family.Binomial(Link.Probit)).WithPrior("sd ~ uniform(0, 4)"),
        ["cloglog"] = () => Of("binary ~ x * f + (1|g)", Family.Bernoulli(Link.Cloglog)).WithPrior("sd ~ gamma(2, 2)"),
        ["poisson uncorrelated"] = () => Of("count ~ offset(z / 4) + (x||g)", Family.Poisson()).WithPrior("sd ~ lognormal(-1, 1)"),
        ["negbinomial"] = () => Of("count ~ f + (1|h)", Family.NegativeBinomial()).WithPrior("shape ~ halfcauchy(3)"),
    };

    public static Table Data { get; } = Simulate(600, 1);

    public static TheoryData<string> Names => [.. Models.Keys];

    public static Model Named(string name) => Models[name]();

    public static Model Of(string formula, Family family) => Model.FromFormula(formula, Data, family);

    public static Table Simulate(int rows, int seed)
    {
        var random = new Random(seed);
        double[] Normals(int count, double sd) => [.. Enumerable.Range(0, count).Select(_ => Normal.Sample(random, 0, sd))];
        int[] Codes(int levels) => [.. Enumerable.Range(0, rows).Select(_ => random.Next(levels))];
        (double[] x, double[] z, int[] g, int[] h, int[] f) = (Normals(rows, 1), Normals(rows, 1), Codes(25), Codes(40), Codes(3));
        (double[] byG, double[] slope, double[] byH) = (Normals(25, 0.7), Normals(25, 0.3), Normals(40, 0.4));
        double[] eta = [.. Enumerable.Range(0, rows).Select(i => 0.2 + (0.4 + slope[g[i]] + 0.2 * byG[g[i]]) * x[i] - 0.3 * f[i] + byG[g[i]] + byH[h[i]])];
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
            Response("count", value => Poisson.Sample(random, Math.Exp(value))));
    }
}
