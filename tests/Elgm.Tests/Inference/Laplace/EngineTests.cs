using Elgm.Inference;
using Elgm.Models;

namespace Elgm.Tests;

public class EngineTests
{
    [Theory, InlineData("spde"), InlineData("matern"), InlineData("own precision")]
    public void A_thread_that_differentiates_the_precision_changes_no_bit(string name)
    {
        Problem problem = Zoo.Named(name).Compile(new());
        double[] values = problem.Space.Values(problem.Space.Start());
        using var engine = new Engine(problem, new(), default);
        double[] Gradient(Laplace laplace, bool hasHelper)
        {
            laplace.UseThreads(hasHelper ? 3 : 1);
            return laplace.Evaluate(values, null, Tolerance.Tight)!.Gradient;
        }

        Assert.Equal(engine.Run(laplace => Gradient(laplace, false)), engine.Run(laplace => Gradient(laplace, true)));
    }

    [Theory, InlineData("gaussian slopes"), InlineData("logit crossed"), InlineData("spde")]
    public void The_number_of_threads_changes_no_bit(string name) =>
        SameFit(Zoo.Named(name).Fit(new() { Threads = 1 }), Zoo.Named(name).Fit(new() { Threads = 4 }), 0);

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
