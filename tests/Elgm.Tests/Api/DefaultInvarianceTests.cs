using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Tests;

/// <summary>Under default priors, every model of the zoo gives the same answer however its data are written down.</summary>
public class DefaultInvarianceTests
{
    private const int Rows = 250;
    private const double ResponseUnit = 1e4;

    private static readonly FitOptions OneNode = new()
    {
        Points = 1,
        Strategy = Strategy.Gaussian,
        Threads = 1,
    };

    private static readonly Table Data = Zoo.Simulate(Rows, seed: 2);

    // These take no case weights, or have ones that are not whole and so count no rows.
    private static readonly string[] Unweighted = ["clogit", "cox weights", "aggregated"];

    // A model's own formula or prior gives these a meaning at x = 0, or a unit.
    private static readonly string[] WithOrigin =
    [
        "poisson uncorrelated",
        "cox breslow",
        "joint",
        "gaussian three effects",
    ];
    private static readonly string[] WithUnit =
    [
        "gaussian three effects",
        "poisson uncorrelated",
        "joint",
        "matern",
        "spde",
    ];

    // Their response is the column 'normal', which is in the unit of the predictor, or else its exponential.
    private static readonly string[] OfNormal =
    [
        "gaussian slopes",
        "aggregated gaussian",
        "tobit",
        "student_t",
        "joint slopes",
    ];
    private static readonly string[] OfExponential = ["gamma", "weibull late entry", "joint"];

    [Theory, MemberData(nameof(Zoo.Names), MemberType = typeof(Zoo))]
    public void Shuffled_rows_and_weights_in_place_of_repeated_rows(string name)
    {
        var random = new Random(1);
        int[] shuffled = [.. Enumerable.Range(0, Rows).OrderBy(_ => random.Next())];
        Table repeated = Data;
        Table rewritten = Take(Data, shuffled);
        if (!Unweighted.Any(name.StartsWith))
        {
            static int Repeats(int row) => row % 7 == 6 ? 0 : 1 + row % 3;
            repeated = Take(
                Data,
                [.. Enumerable.Range(0, Rows).SelectMany(row => Enumerable.Repeat(row, Repeats(row)))]
            );
            rewritten = rewritten.With([
                Column.Numeric(Zoo.Repeats, Array.ConvertAll(shuffled, row => (double)Repeats(row))),
            ]);
        }

        Posterior expected = Zoo.Named(name, repeated).Fit(OneNode);
        Posterior actual = Zoo.Named(name, rewritten).Fit(OneNode);

        Assert.Equal(expected.Priors.Select(prior => $"{prior}"), actual.Priors.Select(prior => $"{prior}"));
        Near(expected.LogMarginalLikelihood, actual.LogMarginalLikelihood, 0.01);
        foreach (Marginal coefficient in Coefficients(expected))
            SameSummary(coefficient.Summarize(), actual[coefficient.Name].Summarize(), 0.01, coefficient.Name);
    }

    [Theory, MemberData(nameof(Zoo.Names), MemberType = typeof(Zoo))]
    public void The_origin_and_unit_of_covariates_responses_and_times(string name)
    {
        Column Rewritten(Column column) =>
            column.Name switch
            {
                "x" => Moved(column, WithUnit.Contains(name) ? 1 : 50, WithOrigin.Contains(name) ? 0 : 2019),
                "normal" when OfNormal.Contains(name) => Moved(column, unit: ResponseUnit, origin: 1e6),
                "normal" when OfExponential.Contains(name) => Moved(column, unit: 1, origin: Math.Log(3000)),
                "count" when name is "cox" or "cox weights" => Moved(column, unit: 0.1, origin: 1.6e3),
                "h" when name != "own precision" => Moved(column, unit: 7, origin: 19_000),
                _ => column,
            };

        Posterior expected = Zoo.Named(name, Data).Fit(OneNode);
        Posterior actual = Zoo.Named(name, Data.Select(Rewritten)).Fit(OneNode);

        // A slope in its own sds has no unit, and nor has the sd of a hyperparameter's logarithm.
        foreach (Marginal slope in Coefficients(expected).Where(own => !IsAtOrigin(name, own.Name)))
        {
            Marginal moved = actual[slope.Name];
            Near(slope.Mean / slope.StandardDeviation, moved.Mean / moved.StandardDeviation, 0.03, slope.Name);
        }

        HyperSpace space = Zoo.Named(name, Data).Compile(new()).Space;
        foreach ((int j, double want) in expected.Record.ModeDeviations.Index())
        {
            // A shared term's scale is per unit of the response that lends it.
            bool isPerUnit = OfNormal.Contains(name) && space.NameOf(j).Contains(":scale(", StringComparison.Ordinal);
            Relative(want, actual.Record.ModeDeviations[j] * (isPerUnit ? ResponseUnit : 1), 0.03);
        }
    }

    private static bool IsAtOrigin(string model, string coefficient)
    {
        bool isThreshold = coefficient.Contains('|', StringComparison.Ordinal);
        bool interactsWithX = model == "cloglog" && coefficient.StartsWith('f');
        return isThreshold || interactsWithX || coefficient.EndsWith("(Intercept)", StringComparison.Ordinal);
    }

    private static IEnumerable<Marginal> Coefficients(Posterior posterior) =>
        posterior.Parameters.Where(parameter => parameter.Kind == ParameterKind.Fixed);

    private static Table Take(Table table, int[] rows) => table.Select(column => column.Take(rows));

    private static Column Moved(Column column, double unit, double origin) =>
        Column.Numeric(column.Name, SmallMatrix.Vector(column.Rows, row => origin + unit * column.Values.Span[row]));
}
