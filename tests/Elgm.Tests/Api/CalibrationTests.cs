using Elgm.Bench;

namespace Elgm.Tests;

public class CalibrationTests
{
    private const int Rounds = 80;

    [Fact]
    public void The_truth_has_uniform_ranks() =>
        Assert.All(
            new[] { Trials.OfFamily("poisson"), Trials.OfFamily("gaussian"), Trials.OfTerm("rw1") }.SelectMany(trial =>
                trial.Run(Rounds, Strategy.Corrected)
            ),
            ranks => Assert.InRange(Trial.Distance(ranks.Value), 0, Trial.Band(Rounds))
        );

    [Fact]
    public void A_wrong_posterior_fails()
    {
        Trial wrong = Trials.OfFamily("gaussian") with { Fitted = y => Trials.Of("y ~ x", "gaussian", y) };
        Assert.InRange(Trial.Distance(wrong.Run(Rounds, Strategy.Corrected)["sigma"]), Trial.Band(Rounds), 1);
    }
}
