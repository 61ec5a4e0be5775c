using Elgm.Models;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Elgm.Tests;

[EveryBackend]
public sealed class FieldTests : IDisposable
{
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory, InlineData(0.2), InlineData(0.5), InlineData(1), InlineData(2.5), InlineData(7.3), InlineData(30)]
    public void The_Matern_correlation_is_its_Bessel_function(double nu)
    {
        var table = new MaternCorrelation(nu);
        Assert.All(Generate.LogSpaced(200, -6, 2.2), x => Near(Matern(nu, x), table.At(Math.Log(x)).Value, 1e-10));
        Assert.Equal((1, 0), table.At(double.NegativeInfinity));
    }

    [Theory, InlineData(0.5, 1), InlineData(1, 2), InlineData(4, 3), InlineData(2.5, 100)]
    public void A_dense_field_is_kriging_even_with_equal_and_nearly_equal_locations(double nu, double range)
    {
        const int Fitted = 60,
            All = 70;
        (double[] x, double[] z, double[] y) = (
            Zoo.Data["x"].Values[..All].ToArray(),
            Zoo.Data["z"].Values[..All].ToArray(),
            Zoo.Data["normal"].Values[..Fitted].ToArray()
        );
        (x[1], z[1], x[2], z[2], x[All - 1], z[All - 1]) = (x[0], z[0], x[0] + 1e-12, z[0], x[5], z[5]);
        Term[] Terms(Range rows) => [Term.Intercept(), Term.Matern(x[rows], z[rows], nu)];
        Posterior posterior = Model
            .FromTerms(Family.Gaussian().Observe(y), Terms(..Fitted))
            .WithPrior("coef ~ normal(0, 2)")
            .WithPrior("sd ~ fixed(0.8)")
            .WithPrior("range", Prior.Fixed(range))
            .WithPrior("sigma ~ fixed(1)")
            .Fit();

        Matrix<double> prior = Matrix<double>.Build.Dense(All, All, (i, j) =>
            4 + 0.64 * Matern(nu, Math.Sqrt(8 * nu) / range * double.Hypot(x[i] - x[j], z[i] - z[j]))
        );
        Matrix<double> marginal = prior.SubMatrix(0, Fitted, 0, Fitted) + Matrix<double>.Build.DenseIdentity(Fitted),
            cross = prior.SubMatrix(Fitted, All - Fitted, 0, Fitted);
        Vector<double> observed = Vector<double>.Build.Dense(y),
            mean = cross * marginal.Solve(observed);
        Matrix<double> covariance =
            prior.SubMatrix(Fitted, All - Fitted, Fitted, All - Fitted) - cross * marginal.Solve(cross.Transpose());

        Assert.Equal(Fitted - 1, posterior.Effects("field").Count);
        Near(
            -(Fitted * Math.Log(Math.Tau) + marginal.Cholesky().DeterminantLn + observed * marginal.Solve(observed))
                / 2,
            posterior.LogMarginalLikelihood,
            1e-5
        );
        Prediction prediction = posterior.Predict([new Predictor(Terms(Fitted..))]);
        Assert.All(prediction.Summarize(), (row, i) =>
            Near(0, Math.Abs(mean[i] - row.Mean) + Math.Abs(Math.Sqrt(covariance[i, i]) - row.StandardDeviation), 1e-5)
        );
        Matrix<double> draws = Matrix<double>
            .Build.DenseOfColumnArrays(prediction.Sample(20_000))
            .MapIndexed((i, _, value) => value - mean[i]);
        Near(
            0,
            (draws.TransposeAndMultiply(draws) / 20_000 - covariance).Enumerate().Max(Math.Abs),
            0.04 * covariance.Diagonal().Maximum()
        );
    }

    [Fact]
    public void The_SPDE_field_has_the_Materns_variance_and_correlation()
    {
        (double[] x, double[] y) = ([0, 0.1, 0.25, 0.5, 1, -1, 0, 0], [0, 0, 0, 0, 0, 0, 1, -1]);
        var mesh = Mesh.Around(x, y, maxEdge: 0.04, margin: 1);
        (double[] values, double[] across, double[] up) = ([1, 0], [0, -1], [0, 0]);
        Summary[] Field(string noise) =>
            Model
                .FromTerms(Family.Gaussian().Observe(values), Term.Spde(across, up, mesh))
                .WithPrior("sd ~ fixed(2)")
                .WithPrior("range ~ fixed(0.5)")
                .WithPrior($"sigma ~ fixed({noise})")
                .Fit()
                .Predict([new Predictor(Term.Spde(x, y, mesh))])
                .Summarize();

        // With much noise the posterior is the prior. With none, its mean is the correlation with the point that is 1.
        Assert.All(Field("1e6")[..4], point => Relative(2, point.StandardDeviation, 0.025));
        Assert.All(Field("1e-3")[..5].Index().Skip(1), point =>
            Near(Matern(1, Math.Sqrt(8) / 0.5 * x[point.Index]), point.Item.Mean, 0.025)
        );
    }

    [Theory, InlineData(0.3, null, 0), InlineData(0.5, 0.01, 5e6), InlineData(5, null, 0)]
    public void A_mesh_is_well_shaped_covers_its_points_and_has_no_hole(double maxEdge, double? cutoff, double origin)
    {
        (double[] x, double[] y) = (
            [.. Zoo.Data["x"].Values.ToArray().Select(value => value + origin)],
            Zoo.Data["z"].Values.ToArray()
        );
        var mesh = Mesh.Read(_files.Write(Mesh.Around(x, y, maxEdge, cutoff).ToJson()));
        double[] Edges(int a, int b, int c) =>
            [
                .. new[] { (a, b), (b, c), (c, a) }
                    .Select(e =>
                        double.Hypot(
                            mesh.Vertices[e.Item1].X - mesh.Vertices[e.Item2].X,
                            mesh.Vertices[e.Item1].Y - mesh.Vertices[e.Item2].Y
                        )
                    )
                    .Order(),
            ];

        foreach ((int t, (int a, int b, int c)) in mesh.Triangles.Index())
            Assert.InRange(
                Math.Asin(2 * Math.Abs(mesh.Area(t)) / (Edges(a, b, c)[1] * Edges(a, b, c)[2])) * 180 / Math.PI,
                24,
                60.001
            );
        Slot[] corners = new MeshProjection(mesh).Of(new Locations(x, y));
        for (int row = 0; row < x.Length; row++)
        {
            Assert.InRange(
                Edges(corners[0].Index.Span[row], corners[1].Index.Span[row], corners[2].Index.Span[row])[2],
                0,
                maxEdge * 1.000001
            );
            Near(
                y[row],
                corners.Sum(corner => corner.Values.Span[row] * mesh.Vertices[corner.Index.Span[row]].Y),
                1e-7
            );
        }

        int edges = mesh
            .Triangles.SelectMany(t => new[] { (t.A, t.B), (t.B, t.C), (t.C, t.A) })
            .DistinctBy(e => (Math.Min(e.Item1, e.Item2), Math.Max(e.Item1, e.Item2)))
            .Count();
        Assert.Equal(1, mesh.Vertices.Count - edges + mesh.Triangles.Count);
        Assert.InRange(Box.Around(mesh.Vertices).Top - y.Max(), 1.5, 30);
    }

    [Fact]
    public void The_command_meshes_points_and_polygons_for_a_formula_to_read()
    {
        string square = _files.Write(
            """{"type": "Polygon", "coordinates": [[[-4, -4], [4, -4], [4, 4], [-4, 4], [-4, -4]]]}""",
            "square.geojson"
        );
        string corners = _files.Write("east,north\n-4,-4\n4,-4\n4,4\n-4,4\n");
        string json = CommandTests.Run("mesh", square, "--max-edge", "2").Output;
        Assert.Equal(json, CommandTests.Run("mesh", corners, "--x", "east", "--y", "north", "--max-edge", "2").Output);
        Assert.Contains(
            "range(soil)",
            Zoo.Of(
                $"count ~ spde(x, z, mesh = '{_files.Write(json, "mesh.json")}', name = 'soil')",
                Family.Poisson()
            ).ParameterNames
        );
        Refused(
            () => Zoo.Of($"count ~ spde(1000 * x, z, mesh = '{_files.PathOf("mesh.json")}')", Family.Poisson()),
            "of 600 points are outside",
            "they have x from -",
            "the mesh has x from -"
        );
    }

    [Theory]
    [InlineData("[1, 2]", "is not a mesh")]
    [InlineData("{\"vertices\": [[0, 0], [1, 0], [0, 1]], \"triangles\": [[1, 2, 3]]}", "numbered 0 to 2")]
    [InlineData("{\"vertices\": [[0, 0], [1, 0], [2, 0]], \"triangles\": [[0, 1, 2]]}", "no finite, positive area")]
    [InlineData("{\"vertices\": [[0, 0], [1, 0], [0, 1], [5, 5]], \"triangles\": [[0, 1, 2]]}", "vertex 3")]
    public void A_bad_mesh_file_is_refused(string text, string mention) =>
        Refused(() => Mesh.Read(_files.Write(text, "mesh.json")), "mesh.json", mention);

    [Theory]
    [InlineData("spde(x, z)", "max_edge")]
    [InlineData("spde(x, z, maxedge = 1)", "did you mean 'max_edge'")]
    [InlineData("spde(x, z, max_edge = 1e-5)", "use a longer edge")]
    [InlineData("matern(x)", "2 columns")]
    [InlineData("matern(x, z, nu = -1)", "must be positive")]
    [InlineData("matern(0 * x, 0 * z)", "same location")]
    [InlineData("matern(x, z) + matern(z, x)", "give a term a name")]
    public void A_bad_field_is_refused(string term, string mention) =>
        Refused(() => Zoo.Of($"count ~ {term}", Family.Poisson()), mention);

    [Fact]
    public void A_dense_field_beyond_memory_is_refused_at_once() =>
        Refused(
            () => Model.FromFormula("count ~ matern(x, z)", Zoo.Simulate(50_000, 1), Family.Poisson()),
            "50,000 values",
            "GB",
            "spde"
        );

    private static double Matern(double nu, double x) =>
        x < 1e-9
            ? 1
            : Math.Pow(2, 1 - nu) / SpecialFunctions.Gamma(nu) * Math.Pow(x, nu) * SpecialFunctions.BesselK(nu, x);
}
