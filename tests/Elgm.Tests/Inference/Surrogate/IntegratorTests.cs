using Elgm.Models;

namespace Elgm.Tests;

public class IntegratorTests
{
    private static readonly Dictionary<string, Func<Model>> Awkward = new()
    {
        ["an sd at zero"] = () => Zoo.Of("z ~ x + (1|g)", Family.Gaussian()),
        ["two sds, one at zero"] = () => Zoo.Of("binary ~ x + (1|g) + (0 + z|h)", Family.Bernoulli()),
        ["an sd of three groups"] = () => Zoo.Of("count ~ x + (1|g) + (1|f)", Family.Poisson()),
        ["an sd of three large groups"] = () =>
            Model.FromFormula("binary ~ x + (1|g) + (1|f)", Zoo.Simulate(20_000, 2), Family.Poisson()),
        ["a correlation near 1"] = CorrelatedSlopes,
        ["a long-tailed range"] = () => Zoo.Named("spde"),
        ["cox"] = () => Zoo.Named("cox"),
        ["cox with an sd at zero"] = () => Zoo.Named("cox late entry"),
    };

    public static TheoryData<string> AwkwardNames => [.. Awkward.Keys];

    [Theory, MemberData(nameof(AwkwardNames))]
    public void The_summaries_are_those_of_a_fine_grid(string name)
    {
        Model model = Awkward[name]();
        Posterior fit = model.Fit(new() { Strategy = Strategy.Corrected });
        Problem problem = model.Compile(new());
        var grid = new FineGrid(model, fit, problem.Space.Dimension == 3 ? 20 : 36);

        Near(grid.LogEvidence, fit.LogMarginalLikelihood, 0.02);
        for (int j = 0; j < problem.Space.Dimension; j++)
        {
            Marginal got = fit[problem.Space.NameOf(j)];
            (double mean, double sd) = grid.Hyper(j);
            Near(mean, got.Mean, 0.025 * sd, got.Name);
            Near(sd, got.StandardDeviation, 0.025 * sd, got.Name);
            Near(grid.Quantile(j, 0.025), got.Quantile(0.025), 0.05 * sd, got.Name);
            Near(grid.Quantile(j, 0.975), got.Quantile(0.975), 0.05 * sd, got.Name);
        }

        string[] latent = [.. fit.Sample(1).Names.Take(problem.Size)];
        foreach ((int index, string own) in latent.Index())
        {
            (double mean, double sd) = grid.Latent(index);
            Near(mean, fit[own].Mean, 0.025 * sd, own);
            Near(sd, fit[own].StandardDeviation, 0.025 * sd, own);
            Near(0, grid.LatentExcess(index, fit[own].Quantile(0.025), 0.025), 0.05 * sd, own);
            Near(0, grid.LatentExcess(index, fit[own].Quantile(0.975), 0.975), 0.05 * sd, own);
        }
    }

    [Theory, InlineData("gaussian slopes"), InlineData("logit crossed"), InlineData("negbinomial"), InlineData("cox")]
    public void An_ordinary_model_takes_tens_of_evaluations(string name)
    {
        FitRecord record = Zoo.Named(name).Fit().Record;
        Assert.InRange(record.LaplaceEvaluations, 1, 30 + 15 * record.Mode.Count);
        Assert.InRange(record.Diagnostics.Single(own => own.Kind == DiagnosticKind.SurrogateError).Value, 0, 0.025);
    }

    [Theory, InlineData("gaussian slopes"), InlineData("logit crossed"), InlineData("cox")]
    public void One_node_takes_no_more_evaluations_than_the_default(string name) =>
        Assert.InRange(
            Zoo.Named(name).Fit(new() { Points = 1 }).Record.LaplaceEvaluations,
            1,
            Zoo.Named(name).Fit().Record.LaplaceEvaluations
        );

    /// <summary>Each group's slope is its intercept.</summary>
    private static Model CorrelatedSlopes()
    {
        const int Groups = 25;
        const int Rows = 12 * Groups;
        var random = new Random(3);
        double[] effects = [.. MathNet.Numerics.Distributions.Normal.Samples(random, 0, 0.6).Take(Groups)];
        double[] x = [.. Enumerable.Range(0, Rows).Select(_ => 2 * random.NextDouble() - 1)];
        double Count(int row) =>
            MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(1.5 + effects[row % Groups] * (1 + x[row])));

        var data = Table.FromColumns(
            Column.Numeric("y", Enumerable.Range(0, Rows).Select(Count).ToArray()),
            Column.Numeric("x", x),
            Column.Text("g", Enumerable.Range(0, Rows).Select(row => $"{row % Groups}"))
        );
        return Model.FromFormula("y ~ x + (x|g)", data, Family.Poisson()).WithPrior("sd ~ exponential(1)");
    }
}
