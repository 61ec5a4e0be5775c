using Elgm.Execution;

namespace Elgm.Tests;

public class PipelineTests
{
    [Theory, InlineData(1), InlineData(2), InlineData(7)]
    public void Items_arrive_in_order(int threads) =>
        Assert.Equal(Enumerable.Range(0, 300).Select(item => item * item), Run(threads, (_, _) => false));

    [Theory, InlineData("take"), InlineData("work"), InlineData("deliver")]
    public void The_earliest_failure_is_the_one_thrown(string stage)
    {
        for (int threads = 1; threads <= 6; threads++)
            Assert.Equal(
                "40",
                Assert
                    .Throws<InputException>(() => Run(threads, (at, item) => item > 40 || (item == 40 && at == stage)))
                    .Message
            );
    }

    private static List<int> Run(int threads, Func<string, int, bool> fails)
    {
        (int next, List<int> squares) = (0, []);
        int Pass(string stage, int item) => fails(stage, item) ? throw new InputException($"{item}") : item;
        Pipeline.Run(
            [.. Enumerable.Range(0, threads).Select(_ => new int[2])],
            own => (own[0] = Pass("take", next++)) < 300,
            own =>
            {
                Thread.SpinWait(own[0] % 7 * 500);
                own[1] = Pass("work", own[0]) * own[0];
            },
            own => squares.Add(own[1] + Pass("deliver", own[0]) - own[0])
        );
        return squares;
    }
}
