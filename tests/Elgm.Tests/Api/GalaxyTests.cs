using System.Text.Json;
using Examples;

namespace Elgm.Tests;

public class GalaxyTests
{
    private static readonly string Folder = Path.Combine(Files.Root, "..", "shared", "cases", "galaxy");

    [Fact]
    public void Simulated_clusters_give_back_their_potential()
    {
        Posterior posterior = Halo.ModelOf(Cluster.Simulate(300)).Fit(new() { Points = 3 });
        Assert.All([("Psi0", 30), ("gamma", 0.35), ("beta", 0.0)], truth =>
            Assert.InRange(posterior[truth.Item1].ProbabilityBelow(truth.Item2), 0.005, 0.995)
        );
    }

    [Fact]
    public void The_mode_is_found_where_the_usual_start_is_outside_the_support()
    {
        Cluster[] clusters = Cluster.Simulate(70);
        Real[] theta = [9, 0.4, 3.02, 0];
        Assert.Contains(double.NegativeInfinity, AtZeroErrors(clusters, theta));
        Posterior posterior = Fixed(clusters, theta).Fit(new() { Strategy = Strategy.Gaussian });
        Assert.All(clusters, c =>
            Assert.True(
                double.IsFinite(
                    new Halo()
                        .LogDensity<Real>(
                            [posterior[$"r_error[{c.Name}]"].Mean, posterior[$"vlos:error[{c.Name}]"].Mean],
                            [.. c.Observed],
                            theta
                        )
                        .Value
                )
            )
        );
    }

    [WithRealClusters]
    public void The_Laplace_approximations_match_the_reference()
    {
        (Cluster[] clusters, JsonElement expected) = Load();
        foreach (JsonElement point in expected.GetProperty("laplace").EnumerateArray())
        {
            Real[] theta = [.. point.GetProperty("at").EnumerateObject().Select(entry => entry.Value.GetDouble())];
            double[] densities = AtZeroErrors(clusters, theta);
            Assert.Equal(
                point.GetProperty("clusters_unbound_at_zero_errors").GetInt32(),
                densities.Count(double.IsNegativeInfinity)
            );
            if (point.TryGetProperty("log_joint_at_zero_errors", out JsonElement joint))
                Matches(
                    joint,
                    densities.Sum() - clusters.Sum(c => Math.Log(Math.Tau * c.DistanceSd * c.SpeedSd)),
                    "log joint"
                );

            Posterior posterior = Fixed(clusters, theta).Fit(new() { Strategy = Strategy.Gaussian });
            Matches(point.GetProperty("log_marginal_likelihood"), posterior.LogMarginalLikelihood, "evidence");
            foreach (
                (JsonProperty cluster, JsonProperty error) in point
                    .GetProperty("errors")
                    .EnumerateObject()
                    .SelectMany(c => c.Value.EnumerateObject().Select(e => (c, e)))
            )
            {
                Marginal marginal = posterior[
                    $"{error.Name.Replace("vlos_", "vlos:", StringComparison.Ordinal)}[{cluster.Name}]"
                ];
                Matches(error.Value.GetProperty("mode"), marginal.Mean, marginal.Name);
                Matches(error.Value.GetProperty("sd"), marginal.StandardDeviation, marginal.Name);
            }
        }
    }

    [WithRealClusters]
    public void The_mode_the_quadratures_and_the_corrected_fit_match_the_reference()
    {
        (Cluster[] clusters, JsonElement expected) = Load();
        FitOptions paper = new() { Strategy = Strategy.Gaussian };
        foreach (
            (string key, FitOptions options) in new[]
            {
                ("aghq_k3", paper with { Points = 3 }),
                ("aghq_k9", paper with { Points = 9 }),
                ("exact", new() { Strategy = Strategy.Corrected }),
            }
        )
        {
            Posterior posterior = Halo.ModelOf(clusters).Fit(options);

            // Only a grid that is laid out by the mode needs it to these digits.
            for (int j = 0; j < 4 && options.Points is not null; j++)
            {
                Matches(expected.GetProperty("mode").GetProperty("theta")[j], posterior.Record.Mode[j], "mode");
                Matches(
                    expected.GetProperty("mode").GetProperty("sd")[j],
                    posterior.Record.ModeDeviations[j],
                    "sd at the mode"
                );
            }

            Matches(
                expected.GetProperty(key).GetProperty("log_marginal_likelihood"),
                posterior.LogMarginalLikelihood,
                key
            );
            Draws draws = posterior.Sample(60_000);
            foreach (JsonProperty parameter in expected.GetProperty(key).GetProperty("parameters").EnumerateObject())
            {
                Summary s = parameter.Name is ['M', '(', .. var radius, ')']
                    ? draws.Summarize(draw => Halo.MassWithin(double.Parse(radius, provider: null), draw))
                    : posterior[parameter.Name].Summarize();
                var actual = new Dictionary<string, double>
                {
                    ["mean"] = s.Mean,
                    ["sd"] = s.StandardDeviation,
                    ["q025"] = s.Q025,
                    ["q50"] = s.Q50,
                    ["q975"] = s.Q975,
                };
                Assert.All(parameter.Value.EnumerateObject(), entry =>
                    Matches(entry.Value, actual[entry.Name], $"{key} {parameter.Name} {entry.Name}")
                );
            }
        }
    }

    private static (Cluster[], JsonElement) Load() =>
        (
            Catalogue.Read(Path.Combine(Folder, "clusters.csv")),
            JsonElement.Parse(File.ReadAllText(Path.Combine(Folder, "expected.json")))
        );

    private static void Matches(JsonElement reference, double actual, string what) =>
        Near(reference[0].GetDouble(), actual, reference[1].GetDouble(), what);

    private static double[] AtZeroErrors(Cluster[] clusters, Real[] theta) =>
        [.. clusters.Select(c => new Halo().LogDensity<Real>([0, 0], [.. c.Observed], theta).Value)];

    private static Model Fixed(Cluster[] clusters, Real[] theta) =>
        new Halo()
            .Hyperparameters.Zip(theta)
            .Aggregate(Halo.ModelOf(clusters), (model, entry) =>
                model.WithPrior(entry.First.Name, Prior.Fixed(entry.Second.Value))
            );

    /// <summary>The real clusters may not be redistributed with the project, so these tests run only where they are beside it.</summary>
    private sealed class WithRealClustersAttribute : FactAttribute
    {
        public WithRealClustersAttribute() => Skip = Directory.Exists(Folder) ? null : $"there is no {Folder}";
    }
}
