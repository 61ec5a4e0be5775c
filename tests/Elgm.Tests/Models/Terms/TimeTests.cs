using System.Globalization;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>Terms over time, however the times are coded.</summary>
public class TimeTests
{
    private const int Times = 60;

    [Theory]
    [InlineData(2, 0.8), InlineData(7, -0.7), InlineData(3600, 0.8), InlineData(86_400_000, 0.8)]
    public void An_autoregression_does_not_depend_on_the_unit_of_time(double step, double rho)
    {
        double[] y = Series(rho);
        Model Of(double unit) =>
            Model.FromFormula("y ~ ar1(t)", Data(y, SmallMatrix.Vector(y.Length, row => 1.6e9 + unit * (row / 2))));

        Posterior coded = Of(step).Fit();
        Posterior plain = (step % 2 == 0 ? Of(1).WithPrior("rho ~ uniform(0, 1)") : Of(1)).Fit();

        Near(plain.LogMarginalLikelihood, coded.LogMarginalLikelihood, 0.01);
        Near(plain["rho(t)"].Quantile(0.5), Math.Pow(coded["rho(t)"].Quantile(0.5), step), 0.005);
        SameSummary(plain["sd(t)"].Summarize(), coded["sd(t)"].Summarize(), 0.05, "sd");
        Assert.InRange(coded.Record.LatentValues, Times, 7 * Times);
        Assert.Contains($"rho^{step}", Assert.Single(coded.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ar1(t, replicate = gFILL)", "t[1234:1]")]
    [InlineData("iid(g, over = ar1(tFILL))", "g[1:1234]")]
    public void Values_at_the_observed_times_give_what_values_at_every_step_give(string term, string unobserved)
    {
        double[] y = Series(0.8);
        Table data = Data(y, SmallMatrix.Vector(y.Length, row => row * row / 5));
        Posterior Fit(string option) =>
            Model
                .FromFormula($"y ~ {term.Replace("FILL", option, StringComparison.Ordinal)}", data)
                .WithPrior("rho ~ fixed(0.98)")
                .WithPrior("sd ~ fixed(1)")
                .WithPrior("sigma ~ fixed(0.3)")
                .Fit();

        Posterior observed = Fit("");
        Posterior filled = Fit(", fill = true");
        Assert.True(10 * observed.Record.LatentValues < filled.Record.LatentValues);
        SameFit(filled, observed, 1e-7);
        SameSummary(filled[unobserved].Summarize(), observed[unobserved].Summarize(), 1e-7, unobserved);
        Assert.Throws<KeyNotFoundException>(() =>
            observed[unobserved.Replace("1234", "9999", StringComparison.Ordinal)]
        );

        // Before the first time, twice within one gap, at a fitted time, and after the last.
        Table rows = Data(new double[6], [-30, 2780, 2805, 2790, 2784, 2900]);
        Prediction want = filled.Predict(rows);
        Prediction got = observed.Predict(rows);
        foreach ((Summary expected, Summary actual) in want.Summarize().Zip(got.Summarize()))
            SameSummary(expected, actual, 1e-7, "row");
        static double SdOfChange(Prediction prediction) =>
            Numbers.StandardDeviation([.. prediction.Sample(3000).Select(draw => draw[3] - draw[1])]);
        Relative(SdOfChange(want), SdOfChange(got), 0.06);
    }

    [Fact]
    public void A_period_may_be_a_span_and_the_dates_may_cover_several()
    {
        static double Season(DateTime day) => Math.Sin(Math.Tau * day.DayOfYear / 365.25);
        static Table Weeks(int first, int count)
        {
            DateTime[] days =
            [
                .. Enumerable.Range(first, count).Select(week => new DateTime(2019, 1, 7).AddDays(7 * week)),
            ];
            return Table.FromColumns(
                Column.Text("day", days.Select(day => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture))),
                Column.Numeric("y", Array.ConvertAll(days, Season))
            );
        }
        static Posterior Fit(string period, int weeks) =>
            Model
                .FromFormula($"y ~ rw2(day, period = {period})", Weeks(0, weeks))
                .WithPrior("sigma ~ fixed(0.05)")
                .Fit();

        Posterior posterior = Fit("\"1 year\"", weeks: 160);
        Table later = Weeks(400, 52);
        foreach ((int row, Summary summary) in posterior.Predict(later).Summarize().Index())
            Near(later["y"].Values.Span[row], summary.Mean, 0.03);
        Assert.Equal(["'day' is counted in steps of 1 week"], posterior.Notes);
        Assert.Distinct(posterior.Effects("day").Select(value => value.Name));

        Assert.Contains(Fit("365", weeks: 52).Warnings, warning =>
            warning.Contains("2555 days", StringComparison.Ordinal)
        );
        Refused(() => Fit("52", weeks: 160), "steps of 1 week", "\"1 year\"");
        Refused(() => Fit("\"1 fortnight\"", weeks: 160), "not a span", "week");
        Refused(() => Zoo.Of("normal ~ rw1(h, period = \"1 year\")", Family.Gaussian()), "must be a number");
    }

    [Theory]
    [InlineData(201201, 12, 100, "201212 and 201301 are 89 steps apart")]
    [InlineData(20121, 4, 10, "20124 and 20131 are 7 steps apart")]
    [InlineData(20120101, 28, 100, "20120128 and 20120201 are 73 steps apart")]
    [InlineData(201201, 100, 100, null)]
    public void Numbers_that_spell_dates_are_warned_of(int first, int perCycle, int jump, string? mention)
    {
        double[] y = Series(0.8);
        double[] codes = SmallMatrix.Vector(y.Length, row => first + row / perCycle * jump + row % perCycle);
        IEnumerable<string> warnings = Model.FromFormula("y ~ rw1(t)", Data(y, codes)).Compile(new()).Warnings;
        if (mention is null)
            Assert.Empty(warnings);
        else
            Assert.Contains(mention, Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_bar_within_a_term_is_not_taken_for_a_logical_or() =>
        Refused(() => Zoo.Of("normal ~ ar1(count + 0 | binary)", Family.Gaussian()), "replicate = binary");

    [Theory]
    [InlineData("s(z, by = x)", true), InlineData("rw1(h, by = x) + z", true)]
    [InlineData("x + s(z, by = x)", false), InlineData("ar1(h, by = x)", false)]
    public void A_varying_coefficient_with_no_average_is_warned_of(string terms, bool warns)
    {
        IEnumerable<string> warnings = Zoo.Of($"normal ~ {terms}", Family.Gaussian()).Compile(new()).Warnings;
        Assert.Equal(warns, warnings.Any(warning => warning.Contains("add x to", StringComparison.Ordinal)));
    }

    /// <summary>Two noisy rows at each time of an AR(1).</summary>
    private static double[] Series(double rho)
    {
        var random = new Random(1);
        double[] states = new double[Times];
        for (int time = 1; time < Times; time++)
            states[time] = rho * states[time - 1] + Normal.Sample(random, 0, 0.6);
        return SmallMatrix.Vector(2 * Times, row => Normal.Sample(random, states[row / 2], 0.3));
    }

    private static Table Data(double[] y, double[] times) =>
        Table.FromColumns(
            Column.Numeric("y", y),
            Column.Numeric("t", times),
            Column.Numeric("g", SmallMatrix.Vector(y.Length, row => row % 2))
        );
}
