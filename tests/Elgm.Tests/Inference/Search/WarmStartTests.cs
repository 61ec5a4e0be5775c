namespace Elgm.Tests;

public class WarmStartTests
{
    private const string Formula = "count ~ x + (1|g) + (1|f)";
    private static readonly Table Many = Zoo.Simulate(20_000, 2);

    [Fact]
    public void A_refit_on_a_few_more_rows_keeps_the_earlier_surface()
    {
        int[] first = [.. Enumerable.Range(0, 19_900)];
        var fewer = Table.FromColumns(Many.ColumnNames.Select(name => Many[name].Take(first)));
        const string WellKnown = "count ~ x + (1|g) + (1|h)";
        var model = Model.FromFormula(WellKnown, Many, Family.Poisson());
        Posterior refit = model.Refit(Model.FromFormula(WellKnown, fewer, Family.Poisson()).Fit());
        Assert.InRange(refit.Record.LaplaceEvaluations, 1, 0.7 * model.Fit().Record.LaplaceEvaluations);
    }

    [Theory, InlineData(19_800), InlineData(2_000)]
    public void A_refit_owes_nothing_but_its_start_to_the_earlier_fit(int earlierRows)
    {
        int[] first = [.. Enumerable.Range(0, earlierRows)];
        var fewer = Table.FromColumns(Many.ColumnNames.Select(name => Many[name].Take(first)));
        Posterior earlier = Model.FromFormula(Formula, fewer, Family.Poisson()).Fit();

        var same = Model.FromFormula(Formula, Many, Family.Poisson());
        Model otherPrior = same.WithPrior("sd(g) ~ exponential(30)");
        var otherResponse = Model.FromFormula("binary ~ x + (1|g) + (1|f)", Many, Family.Poisson());

        // Each of two fits may err by 0.025 sd.
        foreach (Model model in new[] { same, otherPrior, otherResponse })
            SameFit(model.Fit(), model.Refit(earlier), 0.05);
    }
}
