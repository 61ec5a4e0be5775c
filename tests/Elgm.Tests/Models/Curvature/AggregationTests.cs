using Elgm.Inference;
using Elgm.Models;
using MathNet.Numerics.Distributions;
using Poisson = MathNet.Numerics.Distributions.Poisson;

namespace Elgm.Tests;

[EveryBackend]
public sealed class AggregationTests : IDisposable
{
    private const string Areas = "area,cases,z\nnorth,7,1\nsouth,0,2\neast,3,4\n",
        Cells = "area,x,people\nnorth,0.5,10\nsouth,1,0\neast,-1,4\nnorth,2,1\n";
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [
        Theory,
        InlineData("normal", "gaussian", null),
        InlineData("count", "poisson", null),
        InlineData("count", "negbinomial", null),
        InlineData("binary", "binomial", "probit")
    ]
    public void Areas_of_two_equal_cells_are_ordinary_rows(string response, string name, string? link)
    {
        (Table data, var family) = (Zoo.Data, Family.Parse(name, link));
        int[] twice = [.. Enumerable.Range(0, 2 * data.Rows).Select(cell => cell % data.Rows)];
        var split = Model.FromTerms(
            family
                .Observe(data[response].Values)
                .Aggregate(twice, twice.Select((_, cell) => cell < data.Rows ? 0.25 : 0.75).ToArray()),
            Term.Intercept(),
            Term.Linear("x", data["x"].Take(twice).Values),
            Term.Random(data["g"].Take(twice))
        );
        var options = new FitOptions { Points = 3, Strategy = Strategy.Gaussian };
        SameFit(
            Zoo.Of($"{response} ~ x + (1|g)", family).WithPrior("coef ~ normal(0, 3)").Fit(options),
            split.WithPrior("coef ~ normal(0, 3)").Fit(options),
            1e-4
        );
    }

    [Fact]
    public void An_areas_mean_is_the_weighted_sum_and_its_columns_reach_its_cells()
    {
        Posterior posterior = Build(Areas + "west,NA,1\n", Cells + "west,1,1\n")
            .WithPrior("coef ~ normal(0.1, 1e-8)")
            .Fit();
        double Rate(double x, double z) => Math.Exp(0.1 * (1 + x + z));
        Near(
            Poisson.PMFLn(10 * Rate(0.5, 1) + Rate(2, 1), 7) + Poisson.PMFLn(4 * Rate(-1, 4), 3),
            posterior.LogMarginalLikelihood,
            1e-9
        );
        Assert.Equal((3, 1), (posterior.Observations, posterior.DroppedRows));
        Near(
            Rate(3, 4),
            posterior
                .Predict(Table.Read(_files.Write("area,x\neast,3\n")), PredictionScale.Response)
                .Summarize()[0]
                .Mean,
            1e-7
        );
    }

    [Theory]
    [InlineData("", "west,1,1\n", "row 5 (line 6)", "the area 'west'")]
    [InlineData("west,1,1\n", "", "the area 'west' has no cell")]
    [InlineData("west,1,1\n", "west,NA,1\n", "the area 'west' has no cell")]
    [InlineData("west,1,1\n", "west,1,0\n", "the area 'west' has cases", "'people'")]
    [InlineData("", "east,1,-2\n", "'people' is -2 in row 5")]
    [InlineData("east,1,1\n", "", "the area 'east'", "twice")]
    [InlineData("", "East,1,1\nEast,2,1\nsea,1,1\n", "2 areas with 3 cells", "'East' (did you mean 'east'?)")]
    [InlineData("west,1,1\nsea,0,1\n", "", "2 have none")]
    public void Cells_and_areas_that_do_not_match_are_refused_by_name(
        string area,
        string cell,
        params string[] mentions
    ) => Refused(() => Build(Areas + area, Cells + cell), mentions);

    [Fact]
    public void The_weight_of_dropped_cells_is_reported() =>
        Assert.Contains(Build(Areas, Cells + "east,NA,5\n").Fit().Warnings, warning =>
            warning.Contains("25% of the weight 'people', and 55.6% in the area 'east'", StringComparison.Ordinal)
        );

    [Fact]
    public void Large_counts_take_few_Newton_steps_to_the_same_mode_from_any_start()
    {
        var random = new Random(3);
        int[] area = [.. Enumerable.Range(0, 600).Select(cell => cell / 20)];
        double[] x = Array.ConvertAll(area, _ => Normal.Sample(random, 0, 1)),
            cases = [.. Enumerable.Range(0, 30).Select(_ => Math.Round(1e5 * Math.Exp(Normal.Sample(random, 0, 0.5))))];
        Problem problem = Model
            .FromTerms(
                Family.Poisson().Observe(cases).Aggregate(area, Array.ConvertAll(area, _ => 5e3)),
                Term.Intercept(),
                Term.Linear("x", x),
                Term.Random(Column.Text("area", area.Select(a => $"{a}")))
            )
            .Compile(new());
        using var engine = new Engine(problem, new(), default);
        engine.Run(laplace =>
        {
            Conditional cold = laplace.Evaluate([0.5], null, Tolerance.Tight)!;
            (double[] start, long before) = (
                Array.ConvertAll(cold.Mode, value => value + Normal.Sample(random, 0, 0.05)),
                laplace.Newton.Passes
            );
            Near(cold.LogEvidence, laplace.Evaluate([0.5], start, Tolerance.Tight)!.LogEvidence, 1e-6);
            Assert.InRange(laplace.Newton.Passes - before, 1, 9);
            return 0;
        });
    }

    [Fact]
    public void The_command_takes_cells()
    {
        string[] arguments =
        [
            "fit",
            _files.Write(Areas, "areas.csv"),
            "cases ~ x",
            "--family",
            "poisson",
            "--cells",
            _files.Write(Cells, "cells.csv"),
        ];
        Assert.Contains(
            "3 observations",
            CommandTests.Run([.. arguments, "--by", "area", "--weight", "people"]).Output,
            StringComparison.Ordinal
        );
        Assert.Contains("--by", CommandTests.Run(arguments).Errors, StringComparison.Ordinal);
    }

    private Model Build(string areas, string cells) =>
        Model.FromFormula(
            "cases ~ x + z",
            Table.Read(_files.Write(areas, "areas.csv")),
            Family.Poisson(),
            new Cells(Table.Read(_files.Write(cells, "cells.csv")), "area", "people")
        );
}
