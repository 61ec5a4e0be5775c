namespace Elgm.Tests;

public class NewLevelTests
{
    [Theory, InlineData("(1|g)"), InlineData("ar1(h, replicate = g)")]
    public void A_new_group_is_counted_and_named_with_its_near_match(string term)
    {
        Posterior posterior = Zoo.Of($"normal ~ {term}", Family.Gaussian())
            .WithPrior("rho ~ fixed(0.5)")
            .Fit(new() { Points = 1 });
        var rows = Table.FromColumns(
            Column.Text("g", ["g1", "G12", "G12", "elsewhere"]),
            Column.Numeric("h", new double[4])
        );

        Assert.StartsWith(
            "the fit lacks 2 levels of 'g', in 3 rows: 'G12' (did you mean 'g12'?), 'elsewhere'.",
            Assert.Single(posterior.Predict(rows).Warnings),
            StringComparison.Ordinal
        );
        Assert.Empty(posterior.Predict(Zoo.Data).Warnings);
    }

    [Fact]
    public void A_level_that_a_shared_term_lacks_is_named_with_its_near_match()
    {
        static Model Of(string term, params string[] ids) =>
            Model.FromFormula(
                $"y ~ {term}",
                Table.FromColumns(Column.Text("id", ids), Column.Numeric("y", new double[] { 1, 2, 4 }))
            );

        Refused(
            () => Model.Joint(("a", Of("(1|id)", "001", "002", "003")), ("b", Of("shared(1|id)", "001", "2", "003"))),
            "1 level of 'id', in 1 row: '2' (did you mean '002'?)"
        );
    }
}
