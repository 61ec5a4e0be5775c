namespace Elgm.Tests;

/// <summary>Seeded rewritings of the data that must not change a fit, and damage that must not crash a parser.</summary>
public class PropertyTests
{
    private static readonly (string Formula, string Family)[] Models =
    [
        ("count ~ x + f + (1|g)", "negbinomial"),
        ("normal ~ x + (x|g)", "gaussian"),
        ("Surv(count, binary) ~ x + (1|g)", "cox"),
        ("binary ~ s(x, k = 6) + (1|g)", "bernoulli"),
        ("count ~ x + rw1(h) + (1|g)", "zi_poisson"),
        ("binary ~ x + strata(g)", "clogit"),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 2 * Models.Length)];

    [Theory, MemberData(nameof(Seeds))]
    public void Row_order_level_names_and_a_covariates_units(int seed)
    {
        (var random, Table data, (string formula, string family)) = (
            new Random(seed),
            Zoo.Simulate(200, seed),
            Models[seed % Models.Length]
        );
        int[] order = [.. Enumerable.Range(0, data.Rows).OrderBy(_ => random.Next())];
        (double unit, int salt) = (Math.Pow(10, random.Next(-6, 7)), random.Next(1, 97));
        Column Rewritten(Column column) =>
            column.Name switch
            {
                "x" => Column.Numeric("x", column.Values.ToArray().Select(x => x * unit).ToArray()),
                "g" => Column.Text("g", column.Codes.ToArray().Select(code => $"Ünit {code * salt % 97}")),
                _ => column,
            };

        Posterior Fit(Table table) =>
            Model
                .FromFormula(formula, table, Family.Parse(family))
                .Fit(new() { Points = 3, Strategy = Strategy.Corrected });
        (Posterior before, Posterior after) = (
            Fit(data),
            Fit(Table.FromColumns(data.ColumnNames.Select(name => Rewritten(data[name].Take(order)))))
        );
        Near(before.LogMarginalLikelihood, after.LogMarginalLikelihood, 1e-3);
        foreach (Marginal own in before.Parameters)
        {
            (double scale, Summary found) = (own.Name is "x" or "sd(x|g)" ? unit : 1, after[own.Name].Summarize());
            SameSummary(
                own.Summarize(),
                new(
                    found.Mean * scale,
                    found.StandardDeviation * scale,
                    found.Q025 * scale,
                    found.Q50 * scale,
                    found.Q975 * scale
                ),
                5e-3,
                own.Name
            );
        }
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void Collapsing_binary_rows_to_counts_or_to_weights(int seed)
    {
        Table data = Zoo.Simulate(400, seed);
        (string? f, string? g, double y)[] rows =
        [
            .. data["f"].AsText().Zip(data["g"].AsText(), data["binary"].Values.ToArray()),
        ];
        Posterior Fit(string formula, Table table) =>
            Model.FromFormula(formula, table, Family.Binomial()).WithPrior("coef ~ normal(0, 3)").Fit();
        Posterior[] collapsed =
        [
            Fit(
                "cbind(S, N - S) ~ f + (1|g)",
                Table.FromRecords(
                    rows.GroupBy(
                        row => (row.f, row.g),
                        (key, own) =>
                            new
                            {
                                key.f,
                                key.g,
                                S = own.Sum(row => row.y),
                                N = own.Count(),
                            }
                    )
                )
            ),
            Fit(
                "y ~ f + (1|g) + weights(N)",
                Table.FromRecords(
                    rows.CountBy(row => row)
                        .Select(own => new
                        {
                            own.Key.f,
                            own.Key.g,
                            own.Key.y,
                            N = own.Value,
                        })
                )
            ),
        ];
        Assert.All(Fit("binary ~ f + (1|g)", data).Parameters, own =>
            Assert.All(collapsed, other => SameSummary(own.Summarize(), other[own.Name].Summarize(), 1e-3, own.Name))
        );
    }

    [Fact]
    public void Damaged_input_ends_in_a_result_or_a_refusal()
    {
        using var fuzzer = new Bench.Fuzzer();
        Assert.Empty(Enumerable.Range(0, 1600).Select(fuzzer.Try).OfType<string>());
    }
}
