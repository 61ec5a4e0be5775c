using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>A Cox model with many frailties keeps H sparse, and is held to the dense H of the same model.</summary>
public class SparseRiskSetTests
{
    private static readonly FitOptions Corrected = new() { Strategy = Strategy.Corrected };
    private static readonly FitOptions OnGrid = Corrected with { Points = 7 };
    private static readonly Table Data = Simulate();

    [Theory]
    [InlineData("Surv(time, event) ~ x + I(x^2 + 50) + (1|g)")]
    [InlineData("Surv(tied, event) ~ x + weights(weight) + (1|g)")]
    [InlineData("Surv(entry, time, event) ~ x + strata(few) + (1|g)")]
    [InlineData("Surv(time, event) ~ x + strata(many) + (1|g)")]
    public void It_gives_the_dense_fit_and_knows_its_own_error(string formula)
    {
        var model = Model.FromFormula(formula, Data, Family.Cox());
        Posterior dense = model.Fit(OnGrid with { Dense = true });
        Posterior sparse = model.Fit(OnGrid);

        Assert.Equal(dense.Record.LatentValues, sparse.Record.LatentValues);
        foreach (Marginal own in dense.Parameters.Concat(dense.Effects("g")))
            SameSummary(own.Summarize(), sparse[own.Name].Summarize(), 0.02, own.Name);

        double error = sparse.Record.Diagnostics.Single(own => own.Kind == DiagnosticKind.CurvatureError).Value;
        Near(dense.LogMarginalLikelihood - sparse.LogMarginalLikelihood, error, 0.01 + error / 2);
    }

    [Fact]
    public void It_is_refined_drawn_from_saved_and_refitted_as_the_dense_one_is()
    {
        var model = Model.FromFormula("Surv(time, event) ~ x + (1|g)", Data, Family.Cox());
        Posterior dense = model.Fit(new() { Strategy = Strategy.Refined, Dense = true });
        Posterior sparse = model.Fit(new() { Strategy = Strategy.Refined });
        Assert.Equal(Strategy.Refined, sparse.Record.Strategy);
        Assert.All(dense.Parameters, own => SameSummary(own.Summarize(), sparse[own.Name].Summarize(), 0.08, own.Name));
        Near(dense.LogMarginalLikelihood, sparse.LogMarginalLikelihood, 0.4);

        Draws draws = sparse.Sample(400);
        Assert.Equal(dense.Sample(1).Names, draws.Names);
        Near(sparse["sd(g)"].Mean, draws["sd(g)"].Average(), 0.2 * sparse["sd(g)"].StandardDeviation);

        Posterior corrected = model.Fit(Corrected);
        SameFit(corrected, model.Refit(corrected, Corrected), 0.02);
        using var folder = new Files();
        string path = folder.PathOf("fit.elgm");
        corrected.Save(path);
        Assert.Equal(corrected.Predict(Data).Summarize(), Posterior.Load(path).Predict(Data).Summarize());
    }

    /// <summary>420 groups, of one to a few dozen subjects.</summary>
    private static Table Simulate()
    {
        const int Groups = 420;
        const int Rows = 1800;
        var random = new Random(11);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, Rows).Select(value)];

        double[] effects = [.. Normal.Samples(random, 0, 0.7).Take(Groups)];
        double[] g = Each(row => row < Groups ? row : (int)(Groups * Math.Pow(random.NextDouble(), 3)));
        double[] x = Each(_ => Normal.Sample(random, 0, 1));
        double[] time = Each(row => Exponential.Sample(random, Math.Exp(0.5 * x[row] + effects[(int)g[row]])));
        return Table.FromColumns(
            Column.Numeric("g", g),
            Column.Numeric("x", x),
            Column.Numeric("time", time),
            Column.Numeric("tied", Each(row => Math.Ceiling(20 * time[row]))),
            Column.Numeric("entry", Each(row => time[row] * random.NextDouble() * random.Next(2))),
            Column.Numeric("event", Each(_ => random.NextDouble() < 0.7 ? 1 : 0)),
            Column.Numeric("weight", Each(_ => 0.5 + random.NextDouble())),
            Column.Numeric("few", Each(row => row % 3)),
            Column.Numeric("many", Each(row => row % 199))
        );
    }
}
