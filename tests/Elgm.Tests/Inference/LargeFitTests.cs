using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Tests;

/// <summary>The shortcuts that a large fit takes, held against the plain path.</summary>
public class LargeFitTests
{
    private static readonly Table Many = Zoo.Simulate(20_000, 2);

    [Theory]
    [
        InlineData("binary ~ x + f + (1|g) + (1|h)", "bernoulli", null),
        InlineData("binary ~ x + f + (1|g) + (1|h)", "bernoulli", 7)
    ]
    [InlineData("count ~ x + (1|g)", "negbinomial", null), InlineData("normal ~ x + (1|g) + (1|h)", "gaussian", null)]
    public void Kriging_and_short_searches_and_grids_change_no_summary_by_a_fiftieth_of_an_sd(
        string formula,
        string family,
        int? points
    )
    {
        var model = Model.FromFormula(formula, Many, Family.Parse(family));
        (Posterior plain, Posterior frugal) = (
            model.Fit(new() { Points = points, Frugal = false }),
            model.Fit(new() { Points = points, Frugal = true })
        );
        SameFit(plain, frugal, 0.02);
        Assert.True(
            frugal.Record.LaplaceEvaluations < 0.5 * plain.Record.LaplaceEvaluations,
            "the surface was not interpolated"
        );
        foreach ((Marginal want, Marginal got) in plain.Effects("g").Zip(frugal.Effects("g")))
            SameSummary(want.Summarize(), got.Summarize(), 0.01, want.Name);
    }

    [
        Theory,
        InlineData("binary ~ x + (1|g) + (0 + z|h)", "bernoulli"),
        InlineData("normal ~ x + (1|g) + (1|f)", "gaussian")
    ]
    public void A_skewed_hyperparameter_keeps_its_full_k_and_the_others_are_cut(string formula, string family)
    {
        var model = Model.FromFormula(formula, Many, Family.Parse(family));
        (Posterior plain, Posterior frugal) = (model.Fit(new() { Frugal = false }), model.Fit(new() { Frugal = true }));
        SameFit(plain, frugal, 0.02);
        Assert.Equal(plain.Record.Points, frugal.Record.Points);
        Assert.True(
            frugal.Record.Nodes < 0.6 * plain.Record.Nodes,
            $"{frugal.Record.Nodes} nodes of {plain.Record.Nodes}"
        );
        foreach ((Marginal want, Marginal got) in plain.Effects("g").Zip(frugal.Effects("g")))
            SameSummary(want.Summarize(), got.Summarize(), 0.01, want.Name);
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void Kriging_follows_a_smooth_function_and_knows_its_error(int size)
    {
        static Sample Exact(double[] x) =>
            new(
                x,
                Math.Sin(x.Sum() / 2) - Math.Exp(x[0] / 2),
                [.. x.Select((_, j) => Math.Cos(x.Sum() / 2) / 2 - (j == 0 ? Math.Exp(x[0] / 2) / 2 : 0))]
            );
        var kriging = new LocalKriging(
            Frame.Of(SmallMatrix.Of(size, (i, j) => i == j ? 1 : 0.3))!,
            ProductRule.Nodes(size, 5).Select(node => Exact(node.Z))
        );
        var random = new Random(size);
        for (int trial = 0; trial < 50; trial++)
        {
            double reach = trial < 25 ? 2 : 5;
            Sample want = Exact(SmallMatrix.Vector(size, _ => reach * (2 * random.NextDouble() - 1)));
            (Sample got, double error) = kriging.At(want.Place)!.Value;
            Near(want.Value, got.Value, reach == 2 ? 0.005 : 5 * error + 1e-6);
            for (int j = 0; reach == 2 && j < size; j++)
                Near(want.Gradient[j], got.Gradient[j], 0.02);
        }
    }

    [Theory, InlineData(19_800, true), InlineData(18_500, false), InlineData(2_000, false)]
    public void A_refit_keeps_the_earlier_surface_only_as_far_as_it_holds(int earlierRows, bool isClose)
    {
        const string Formula = "count ~ x + (1|g) + (1|f)";
        (int[] first, var options) = ([.. Enumerable.Range(0, earlierRows)], new FitOptions { Frugal = true });
        Posterior earlier = Model
            .FromFormula(
                Formula,
                Table.FromColumns(Many.ColumnNames.Select(name => Many[name].Take(first))),
                Family.Poisson()
            )
            .Fit(options);
        var model = Model.FromFormula(Formula, Many, Family.Poisson());
        (Posterior cold, Posterior warm) = (model.Fit(options), model.Refit(earlier, options));
        SameFit(cold, warm, 0.02);
        Assert.True(!isClose || warm.Record.LaplaceEvaluations < cold.Record.LaplaceEvaluations - 30);

        // Neither another prior nor other responses may leave a trace of the earlier surface.
        foreach (
            Model other in new[]
            {
                model.WithPrior("sd(g) ~ exponential(30)"),
                Model.FromFormula(Formula.Replace("count", "binary", StringComparison.Ordinal), Many, Family.Poisson()),
            }
        )
            SameFit(other.Fit(options), other.Refit(earlier, options), 0.03);
    }

    [Theory, InlineData("spde"), InlineData("matern"), InlineData("own precision")]
    public void A_thread_that_differentiates_the_precision_changes_no_bit(string name) =>
        SameFit(
            Zoo.Named(name)
                .Fit(
                    new()
                    {
                        Frugal = true,
                        Threads = 1,
                        Points = 3,
                    }
                ),
            Zoo.Named(name)
                .Fit(
                    new()
                    {
                        Frugal = true,
                        Threads = 4,
                        Points = 3,
                    }
                ),
            0
        );

    [Theory, MemberData(nameof(Zoo.Names), MemberType = typeof(Zoo))]
    public void The_inner_loop_allocates_nothing(string name) => AllocatesNothing(Zoo.Named(name));

    [Fact]
    public void Nor_when_threads_share_the_rows() =>
        AllocatesNothing(Model.FromFormula("binary ~ x + (1|g)", Zoo.Simulate(70_000, 1), Family.Bernoulli()));

    private static void AllocatesNothing(Model model)
    {
        Problem problem = model.Compile(new());
        using var engine = new Engine(problem, new() { Threads = 2 }, default);
        long least = engine.Run(laplace =>
        {
            double[] start = problem.Start();
            Assert.True(laplace.TryFindMode(problem.Space.Values(problem.Space.Start()), null, Tolerance.Tight));

            // The runtime may allocate for itself now and then, as when it starts a thread.
            return Enumerable
                .Range(0, 3)
                .Min(_ =>
                {
                    long before = GC.GetAllocatedBytesForCurrentThread();
                    laplace.Newton.TryMaximise(start, Tolerance.Tight);
                    return GC.GetAllocatedBytesForCurrentThread() - before;
                });
        });
        Assert.Equal(0, least);
    }
}
