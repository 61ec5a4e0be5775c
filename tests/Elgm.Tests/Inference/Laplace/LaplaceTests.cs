using System.Text.Json;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Tests;

[EveryBackend]
public class LaplaceTests
{
    public static TheoryData<int> GlmmTmbCases => [.. Enumerable.Range(0, Files.ReferenceCases("glmmtmb.json").Length)];

    [Theory, MemberData(nameof(Zoo.Names), MemberType = typeof(Zoo))]
    public void The_gradient_and_the_slopes_of_the_mode_match_finite_differences(string name) =>
        HoldsGradient(Zoo.Named(name));

    [Fact]
    public void The_gradient_holds_with_seven_free_hyperparameters() =>
        HoldsGradient(Zoo.Of("count ~ x + (x + z|g)", Family.NegativeBinomial()));

    [Theory, MemberData(nameof(GlmmTmbCases))]
    public void The_value_matches_glmmTMB(int index)
    {
        // glmmTMB conditions on the fixed effects, which priors this narrow do too.
        JsonElement known = Files.ReferenceCases("glmmtmb.json")[index];
        var family = Family.Parse(known.GetProperty("family").GetString()!, known.GetProperty("link").GetString());
        var model = Model.FromFormula(known.GetProperty("formula").GetString()!, Table.Read(Files.Ticks), family);
        foreach (JsonProperty coefficient in known.GetProperty("coefficients").EnumerateObject())
            model = model.WithPrior(coefficient.Name, Prior.Normal(coefficient.Value.GetDouble(), 1e-7));
        foreach (JsonProperty hyperparameter in known.GetProperty("hyperparameters").EnumerateObject())
            model = model.WithPrior(hyperparameter.Name, Prior.Fixed(hyperparameter.Value.GetDouble()));

        Near(known.GetProperty("log_likelihood").GetDouble(), model.Fit().LogMarginalLikelihood, 1e-5);
    }

    [
        Theory,
        InlineData("gaussian three effects", 17),
        InlineData("gaussian slopes", 11),
        InlineData("negbinomial", 41),
        InlineData("probit nested", 41)
    ]
    public void Traced_densities_have_the_moments_of_a_very_long_rule(string name, int points)
    {
        Posterior traced = Zoo.Named(name).Fit(),
            summed = Zoo.Named(name).Fit(new() { Points = points, Strategy = Strategy.Gaussian });
        foreach (Marginal known in summed.Parameters.Where(parameter => parameter.Kind == ParameterKind.Hyper))
        {
            Near(known.Mean, traced[known.Name].Mean, 0.02 * known.StandardDeviation, known.Name);
            Relative(known.StandardDeviation, traced[known.Name].StandardDeviation, 0.02, known.Name);
        }
    }

    [Fact]
    public void A_failed_search_leaves_no_state_behind()
    {
        Problem problem = Zoo.Named("negbinomial").Compile(new());
        using var engine = new Engine(problem, new(), default);
        double[] Evaluate(params double[] values) =>
            engine.Run(laplace => laplace.Evaluate(values, null, Tolerance.Tight))?.Gradient ?? [];

        double[] before = Evaluate(0.5, 2);
        Assert.Empty(Evaluate(double.NaN, 2));
        Assert.Equal(before, Evaluate(0.5, 2));
        Assert.NotEmpty(before);
    }

    internal static void HoldsGradient(Model model)
    {
        const double Step = 1e-4;
        Problem problem = model.Compile(new());
        using var engine = new Engine(problem, new(), default);
        SurfacePoint At(double[] theta) => new Surface(engine, Strategy.Corrected).At(theta, null, Tolerance.Tight)!;
        double[] theta = [.. problem.Space.Start().Select((start, j) => start + 0.4 * Math.Sin(1 + 2 * j))];
        SurfacePoint point = At(theta);
        for (int j = 0; j < theta.Length; j++)
        {
            double[] axis = SmallMatrix.Vector(theta.Length, i => i == j ? 1 : 0);
            (SurfacePoint ahead, SurfacePoint behind) = (At(theta.Plus(Step, axis)), At(theta.Plus(-Step, axis)));
            Near(
                (ahead.Value - behind.Value) / (2 * Step),
                point.Gradient[j],
                2e-6 * (1 + Math.Abs(point.Gradient[j])),
                $"gradient in {problem.Space.NameOf(j)}"
            );
            double[] miss = point.Start!.At(problem.Space, ahead.Theta).Plus(-1, ahead.Start!.Mode);
            Near(0, miss.Max(Math.Abs), 20 * Step * Step);
        }
    }
}
