using System.Text.Json;
using Elgm.Data;
using Elgm.Formulas;
using Elgm.Inference;
using Elgm.Models;

namespace Elgm.Tests;

/// <summary>A saved fit stays what it was, whatever the defaults have become.</summary>
public sealed class SavedVersionTests : IDisposable
{
    private readonly Files _files = new();

    /// <summary>tests/saved has fits in every format version, with what the release that made them printed.</summary>
    public static TheoryData<string> Samples =>
        [
            .. Directory
                .EnumerateFiles(Saved, "fit.elgm", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Saved, Path.GetDirectoryName(path)!)),
        ];

    private static string Saved => Path.Combine(Files.Root, "tests", "saved");

    public void Dispose() => _files.Dispose();

    [Theory, MemberData(nameof(Samples)), Trait("Backends", "Each")]
    public void A_fit_of_every_format_version_opens_whole(string sample)
    {
        string folder = Path.Combine(Saved, sample);
        var posterior = Posterior.Load(folder);
        HasSummary(posterior, folder);
        Predicts(posterior, folder);

        posterior.Save(_files.PathOf("again"));
        Predicts(Posterior.Load(_files.PathOf("again")), folder);
    }

    [Fact]
    public void A_fit_keeps_the_levels_knots_and_constants_of_other_rules()
    {
        var formula = Formula.Parse("count ~ f + scale(z) + s(x) + (1|g)");
        var recipe = new Recipe(formula, Zoo.Data, Family.Poisson(), null) { Conventions = new(new OtherRules()) };
        Posterior then = new Model(ModelStructure.Of(recipe.Build()), PriorChoices.None).Fit(new() { Points = 1 });
        Assert.Equal(["(Intercept)", "fb", "fa"], then.Parameters.Take(3).Select(parameter => parameter.Name));
        Assert.Equal(7, then.Effects("x").Count);
        Reopens(then);
    }

    [Fact]
    public void A_fit_keeps_other_default_priors_with_their_centre_and_basis()
    {
        Model model = Zoo.Of("count ~ x + z + (1|g)", Family.Poisson());
        ParameterPrior[] priors =
        [
            new("(Intercept)", Prior.Normal(1, 0.05), isDefault: true, isCentred: true),
            new("x", Prior.Normal(0, 0.02), isDefault: true),
            new("z", Prior.Normal(0, 0.1), isDefault: true),
            new("sd(g)", Prior.Uniform(0, 3), isDefault: true),
        ];
        var basis = new CoefficientBasis([1, 2, -1], [new BasisStep(1, [3, 0, 0.5], Vanishes: false)]);
        var specification = new Specification(model.Structure, model.Priors)
        {
            Settled = new(priors.ToDictionary(prior => prior.Name), [basis]),
        };
        Reopens(new Posterior(FittedModel.Of(specification, new() { Points = 3 }, null, default)));
    }

    private static void HasSummary(Posterior posterior, string folder)
    {
        var then = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")));
        var now = JsonElement.Parse(posterior.ToJson());
        foreach (string key in new[] { "log_marginal_likelihood", "priors", "warnings", "diagnostics", "responses" })
            Assert.True(Holds(now.GetProperty(key), then.GetProperty(key)), key);
        foreach ((int j, JsonElement was) in then.GetProperty("parameters").EnumerateArray().Index())
        {
            JsonElement own = now.GetProperty("parameters")[j];
            foreach (string key in new[] { "mean", "sd", "q025", "q975" })
                Relative(was.GetProperty(key).GetDouble(), own.GetProperty(key).GetDouble(), 1e-8);
        }
    }

    /// <summary>Whether some JSON is what it was, but for keys that have been added.</summary>
    private static bool Holds(JsonElement now, JsonElement then) =>
        then.ValueKind switch
        {
            JsonValueKind.Object => then.EnumerateObject().All(key => Holds(now.GetProperty(key.Name), key.Value)),
            JsonValueKind.Array => now.GetArrayLength() == then.GetArrayLength()
                && now.EnumerateArray().Zip(then.EnumerateArray(), Holds).All(holds => holds),
            _ => JsonElement.DeepEquals(now, then),
        };

    private static void Predicts(Posterior posterior, string folder)
    {
        // A refined fit predicts by sampling, and its draws differ between back ends.
        double tolerance = posterior.Record.Strategy == Strategy.Refined ? 0.05 : 1e-4;
        var then = Table.Read(Path.Combine(folder, "predicted.csv"));
        Prediction now = posterior.Predict(Table.Read(Path.Combine(folder, "new.csv")));
        foreach ((int row, Summary summary) in now.Summarize().Index())
        {
            double sd = then["sd"].Values.Span[row];
            Near(then["mean"].Values.Span[row], summary.Mean, tolerance * sd);
            Near(sd, summary.StandardDeviation, tolerance * sd);
        }
    }

    private void Reopens(Posterior then)
    {
        then.Save(_files.PathOf("fit"));
        var now = Posterior.Load(_files.PathOf("fit"));
        Assert.Equal(then.ToJson(), now.ToJson());
        Assert.Equal(then.Sample(2, 1)[1].Values, now.Sample(2, 1)[1].Values);
        Assert.Equal(then.Predict(Zoo.Data).Summarize(), now.Predict(Zoo.Data).Summarize());
    }

    /// <summary>The rules of some other release.</summary>
    private sealed class OtherRules : Rules
    {
        public override LevelCodes Levels(Column column, ModelFrame frame)
        {
            LevelCodes usual = base.Levels(column, frame);
            return LevelCodes.Of(
                usual.Name,
                usual.Codes,
                usual.Levels,
                Enumerable.Range(0, usual.Levels.Count).Reverse()
            );
        }

        public override double[] MeanAndSd(NumberColumn x) => [1, 2];

        public override SplineKnots Knots(string spline, NumberColumn x, double? k) => new(-5, 6, 7);
    }
}
