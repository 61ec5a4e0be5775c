using Elgm.Inference;

namespace Elgm.Tests;

/// <summary>The shortcuts that a large fit takes, held against the plain path.</summary>
public class LargeFitTests
{
    private static readonly Table Many = Zoo.Simulate(20_000, 2);

    [Theory]
    [InlineData("binary ~ x + f + (1|g) + (1|h)", "bernoulli", null), InlineData("binary ~ x + f + (1|g) + (1|h)", "bernoulli", 7)]
    [InlineData("count ~ x + (1|g)", "negbinomial", null), InlineData("normal ~ x + (1|g) + (1|h)", "gaussian", null)]
    public void Kriging_and_short_searches_and_grids_change_no_summary_by_a_fiftieth_of_an_sd(string formula, string family, int? points)
    {
        var model = Model.FromFormula(formula, Many, Family.Parse(family));
        (Posterior plain, Posterior frugal) = (model.Fit(new() { Points = points, Frugal = false }), model.Fit(new() { Points = points, Frugal = true }));
        SameFit(plain, frugal, 0.02);
        Assert.True(frugal.Record.LaplaceEvaluations < 0.5 * plain.Record.LaplaceEvaluations, "the surface was not interpolated");
        foreach ((Marginal want, Marginal got) in plain.Effects("g").Zip(frugal.Effects("g")))
            SameSummary(want.Summarize(), got.Summarize(), 0.01, want.Name);
    }

    [Theory, InlineData("binary ~ x + (1|g) + (0 + z|h)", "bernoulli"), InlineData("normal ~ x + (1|g) + (1|f)", "gaussian")]
    public void A_skewed_posterior_keeps_its_full_grid(string formula, string family)
    {
        var model = Model.FromFormula(formula, Many, Family.Parse(family));
        (Posterior plain, Posterior frugal) = (model.Fit(new() { Frugal = false }), model.Fit(new() { Frugal = true }));
        SameFit(plain, frugal, 0.02);
        Assert.Equal(plain.Record.Points, frugal.Record.Points);
    }

    [Theory, MemberData(nameof(Zoo.Names), MemberType = typeof(Zoo))]
    public void The_inner_loop_allocates_nothing(string name) => AllocatesNothing(Zoo.Named(name));

    [Fact]
    public void Nor_when_threads_share_the_rows() => AllocatesNothing(Model.FromFormula("binary ~ x + (1|g)", Zoo.Simulate(70_000, 1), Family.Bernoulli()));

    private static void AllocatesNothing(Model model)
    {
        Problem problem = model.Compile(new());
        using var engine = new Engine(problem, new() { Threads = 2 }, default);
        long least = engine.Run(laplace =>
        {
            double[] start = problem.Start();
            Assert.True(laplace.TryFindMode(problem.Space.Values(problem.Space.Start()), null, Tolerance.Tight));

            // The runtime may allocate for itself now and then, as when it starts a thread.
            return Enumerable.Range(0, 3).Min(_ =>
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                laplace.Newton.TryMaximise(start, Tolerance.Tight);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            });
        });
        Assert.Equal(0, least);
    }
}
