using Elgm.Models;

namespace Elgm.Tests;

/// <summary>The spellings of a response, and what a fit says of how it read one.</summary>
public class ResponseTests
{
    private static readonly Table Patients = Table.Read(Files.Reference("survival.csv"));

    [Theory]
    [InlineData("cox", "Surv(stop, died)", "Surv(event = died, time = stop)")]
    [InlineData("cox", "Surv(stop, died)", "Surv(stop, event = died, type = \"right\")")]
    [InlineData("cox", "Surv(stop, 1 + 0 * died)", "Surv(stop)")]
    [InlineData("cox", "Surv(start, stop, died)", "Surv(time2 = stop, start, died, type = \"counting\")")]
    [InlineData("cox", "Surv(start, stop, died)", "Surv(stop, died, entry = start)")]
    [InlineData("weibull", "Surv(stop, died)", "Surv(time = stop, time2 = stop, event = died, type = \"interval\")")]
    [InlineData("weibull", "Surv(stop, died, type = \"left\")", "Surv(stop, stop, 2 - died, type = \"interval\")")]
    [InlineData(
        "lognormal",
        "Surv(stop, stop + 1 - died, type = \"interval2\")",
        "Surv(stop, stop + 1, 3 - 2 * died, type = \"interval\")"
    )]
    public void Surv_matches_its_arguments_as_R_does(string family, string plain, string spelling)
    {
        Posterior Fit(string response) => Model.FromFormula($"{response} ~ x", Patients, Family.Parse(family)).Fit();
        SameFit(Fit(plain), Fit(spelling), 0);
    }

    [Theory]
    [InlineData("Surv(stop, died, type = \"left\") ~ x", "only censoring on the right")]
    [InlineData("Surv(stop, died, type = \"mstate\") ~ x", "\"counting\"")]
    [InlineData("Surv(event = died) ~ x", "no time")]
    [InlineData("Surv(stop, evnt = died) ~ x", "did you mean 'event'")]
    public void A_Surv_that_Cox_cannot_take_is_refused(string formula, string mention) =>
        Refused(() => Model.FromFormula(formula, Patients, Family.Cox()), mention);

    [Theory, InlineData("binomial"), InlineData("betabinomial")]
    public void A_proportion_with_weights_is_successes_in_so_many_trials(string family)
    {
        Posterior Fit(string formula) => Zoo.Of(formula, Family.Parse(family)).Fit();
        Posterior proportion = Fit("I(successes / (8 + count)) ~ scale(x) + weights(8 + count)");
        SameFit(Fit("cbind(successes, 8 + count - successes) ~ scale(x)"), proportion, 0);
        Assert.Contains("'8 + count' trials", Assert.Single(proportion.Notes), StringComparison.Ordinal);
        Refused(() => Fit("successes ~ x + weights(8 + count)"), "from 0 to 1", "cbind");
    }

    [Theory, InlineData("8", 1), InlineData("8 - successes", 0), InlineData("3", 0)]
    public void Trials_in_place_of_failures_are_warned_of(string second, int warnings)
    {
        Problem problem = Zoo.Of($"cbind(successes, {second}) ~ x", Family.Binomial()).Compile(new());
        Assert.Equal(warnings, problem.Warnings.Count(own => own.Contains("8 - successes)", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_level_that_is_a_success_is_named()
    {
        IEnumerable<string> status = Zoo.Data["binary"].Values.ToArray().Select(y => y == 1 ? "case" : "control");
        var data = Table.FromColumns(Zoo.Data["x"], Column.Text("status", status));
        Posterior posterior = Model.FromFormula("status ~ x", data, Family.Bernoulli()).Fit();
        Assert.StartsWith("a success is 'control'", Assert.Single(posterior.Notes), StringComparison.Ordinal);
        Assert.Contains(posterior.Notes[0], posterior.ToJson(), StringComparison.Ordinal);
        Assert.True(posterior["x"].Mean < 0);
    }

    [Theory, InlineData("h", "gaussian"), InlineData("exp(h / 9)", "gamma")]
    public void A_continuous_response_that_a_group_fits_exactly_is_refused(string response, string family) =>
        Refused(
            () => Zoo.Of($"{response} ~ x + (1|h)", Family.Parse(family)).Fit(),
            "constant within each level of 'h'"
        );
}
