using Elgm.Data;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Elgm.Tests;

/// <summary>Models whose posterior is known without any Laplace approximation.</summary>
public class ClosedFormTests
{
    [Theory, MemberData(nameof(Backends.All), MemberType = typeof(Backends))]
    public void A_Gaussian_model_with_fixed_hyperparameters_is_exact(string backend)
    {
        Table data = Zoo.Simulate(150, 2);
        (double[] x, double[] y, LevelCodes g) = (
            data["x"].Values.ToArray(),
            data["normal"].Values.ToArray(),
            data["g"].ToFactor()
        );
        int groups = g.Levels.Count;
        Matrix<double> z = Matrix<double>.Build.Dense(y.Length, 2 + 2 * groups),
            prior = Matrix<double>.Build.Dense(z.ColumnCount, z.ColumnCount);
        for (int i = 0; i < y.Length; i++)
            (z[i, 0], z[i, 1], z[i, 2 + g.Codes.Span[i]], z[i, 2 + groups + g.Codes.Span[i]]) = (1, x[i], 1, x[i]);
        (prior[0, 0], prior[1, 1]) = (9, 4);
        for (int a = 2, b = 2 + groups; a < 2 + groups; a++, b++)
            (prior[a, a], prior[b, b], prior[a, b], prior[b, a]) = (0.64, 0.09, -0.12, -0.12);
        Vector<double> priorMean = Vector<double>.Build.Dense(z.ColumnCount, j => j == 0 ? 1 : 0),
            residual = Vector<double>.Build.Dense(y) - z * priorMean;
        Matrix<double> marginal = z * prior * z.Transpose() + 0.49 * Matrix<double>.Build.DenseIdentity(y.Length),
            gain = prior * z.Transpose() * marginal.Inverse();
        (Vector<double> mean, Matrix<double> covariance) = (priorMean + gain * residual, prior - gain * z * prior);

        Posterior posterior = Model
            .FromFormula("normal ~ x + (x|g)", data)
            .WithPrior("(Intercept) ~ normal(1, 3)")
            .WithPrior("coef ~ normal(0, 2)")
            .WithPrior("sigma ~ fixed(0.7)")
            .WithPrior("sd(g) ~ fixed(0.8)")
            .WithPrior("sd(x|g) ~ fixed(0.3)")
            .WithPrior("cor ~ fixed(-0.5)")
            .Fit(new() { Backend = Backends.Named(backend) });

        double evidence =
            -(y.Length * Math.Log(Math.Tau) + marginal.Cholesky().DeterminantLn + residual * marginal.Solve(residual))
            / 2;
        Near(evidence, posterior.LogMarginalLikelihood, 1e-9);
        Marginal[] all = [.. posterior.Parameters, .. posterior.Effects("g"), .. posterior.Effects("x|g")];
        Assert.Equal(z.ColumnCount, all.Length);
        foreach ((int j, Marginal value) in all.Index())
        {
            Near(mean[j], value.Mean, 1e-9);
            Near(Math.Sqrt(covariance[j, j]), value.StandardDeviation, 1e-9);
            Near(Normal.InvCDF(mean[j], Math.Sqrt(covariance[j, j]), 0.9), value.Quantile(0.9), 1e-8);
        }
    }

    [Fact]
    public void A_normal_mean_is_Student_and_its_variance_inverse_gamma()
    {
        double[] y = [3.1, 4.7, 2.2, 5.9, 4.4, 3.8, 6.1, 2.9];
        Posterior posterior = Model
            .FromTerms(Family.Gaussian().Observe(y), Term.Intercept())
            .WithPrior("coef ~ normal(0, 1e5)")
            .WithPrior("sigma ~ loguniform(1e-6, 1e6)")
            .Fit(new() { Points = 51 });

        (double mean, double sd) = (y.Average(), Numbers.StandardDeviation(y));
        foreach (double p in new[] { 0.001, 0.025, 0.5, 0.975, 0.999 })
        {
            Near(StudentT.InvCDF(mean, sd / Math.Sqrt(8), 7, p), posterior["(Intercept)"].Quantile(p), 1e-4);
            Relative(
                sd * Math.Sqrt(7 / ChiSquared.InvCDF(7, 1 - p)),
                posterior["sigma"].Quantile(p),
                p is 0.001 or 0.999 ? 0.01 : 3e-3
            );
        }
    }

    [Theory]
    [InlineData(6, 4, 0.0)]
    [InlineData(4, 3, 1.5)]
    [InlineData(30, 2, 0.3)]
    [InlineData(12, 1, 1.0)]
    public void Variance_components_match_a_fine_grid_even_when_piled_up_at_zero(int groups, int size, double trueSd)
    {
        var random = new Random(groups);
        double[][] y =
        [
            .. Enumerable
                .Range(0, groups)
                .Select(_ => Normal.Sample(random, 0, trueSd))
                .Select(u => Normal.Samples(random, u, 1).Take(size).ToArray()),
        ];
        Posterior posterior = Model
            .FromTerms(
                Family.Gaussian().Observe(y.SelectMany(group => group).ToArray()),
                Term.Random(
                    Column.Numeric("g", Enumerable.Range(0, groups * size).Select(i => (double)(i / size)).ToArray())
                )
            )
            .WithPrior("sd ~ exponential(1)")
            .WithPrior("sigma ~ exponential(0.5)")
            .Fit();

        // A balanced design's likelihood needs only its sums of squares within and between groups.
        double within = y.Sum(group => group.Sum(value => Math.Pow(value - group.Average(), 2))),
            between = y.Sum(group => size * Math.Pow(group.Average(), 2));
        const double Cell = 0.005;
        double[] grid = Generate.LinearRange(Cell / 2, Cell, 9),
            ofSd = new double[grid.Length],
            ofSigma = new double[grid.Length];
        foreach ((int i, double sd) in grid.Index())
        {
            foreach ((int j, double sigma) in grid.Index())
            {
                double inner = sigma * sigma,
                    outer = inner + size * sd * sd;
                double deviance =
                    groups * (size * Math.Log(Math.Tau) + (size - 1) * Math.Log(inner) + Math.Log(outer))
                    + within / inner
                    + between / outer;
                double mass = Math.Exp(-deviance / 2 - sd - sigma / 2) * 0.5 * Cell * Cell;
                (ofSd[i], ofSigma[j]) = (ofSd[i] + mass, ofSigma[j] + mass);
            }
        }

        SameSummary(Summarise(grid, ofSd), posterior["sd(g)"].Summarize(), 0.025, "sd");
        SameSummary(Summarise(grid, ofSigma), posterior["sigma"].Summarize(), 0.025, "sigma");
        Near(Math.Log(ofSd.Sum()), posterior.LogMarginalLikelihood, 0.03);
        Relative(ofSd[100] / Cell / ofSd.Sum(), posterior["sd(g)"].Density(grid[100]), 0.04);
    }

    [Fact]
    public void With_nothing_to_learn_from_the_correlations_keep_their_LKJ_prior()
    {
        Posterior posterior = Zoo.Of("normal ~ (x + z|g)", Family.Gaussian())
            .WithPrior("sigma ~ fixed(1e6)")
            .WithPrior("sd ~ fixed(1)")
            .WithPrior("cor ~ lkj(1.5)")
            .Fit();

        // Each entry of a 3 × 3 LKJ(η) matrix is a beta(η + ½, η + ½) stretched over (−1, 1).
        Assert.Equal(
            ["cor((Intercept),x|g)", "cor((Intercept),z|g)", "cor(x,z|g)"],
            posterior.Parameters.Skip(1).Select(p => p.Name)
        );
        foreach (Marginal correlation in posterior.Parameters.Skip(1))
        {
            Near(Math.Sqrt(0.2), correlation.StandardDeviation, 0.003);
            Near(2 * Beta.InvCDF(2, 2, 0.975) - 1, correlation.Quantile(0.975), 0.005);
        }

        Near(-600 * Math.Log(Math.Sqrt(Math.Tau) * 1e6), posterior.LogMarginalLikelihood, 0.02);
    }

    [Theory, InlineData(20, 0.01), InlineData(2, 0.05), InlineData(1, 0.12)]
    public void The_corrected_mean_of_a_log_rate_is_the_digamma_function(int total, double tolerance)
    {
        Model model = Model
            .FromTerms(Family.Poisson().Observe(new double[] { total, 0, 0 }), Term.Intercept())
            .WithPrior("coef ~ normal(0, 1000)");
        Near(Math.Log(total / 3.0), model.Fit(new() { Strategy = Strategy.Gaussian })["(Intercept)"].Mean, 1e-5);
        Near(
            SpecialFunctions.DiGamma(total) - Math.Log(3),
            model.Fit()["(Intercept)"].Mean,
            tolerance / Math.Sqrt(total)
        );
    }

    internal static Summary Summarise(double[] grid, double[] mass)
    {
        double total = mass.Sum(),
            mean = grid.Zip(mass, (x, m) => x * m).Sum() / total,
            cell = grid[1] - grid[0];
        double Quantile(double p)
        {
            int i = 0;
            for (p *= total; p > mass[i]; i++)
                p -= mass[i];
            return grid[i] + cell * (p / mass[i] - 0.5);
        }

        return new(
            mean,
            Math.Sqrt(grid.Zip(mass, (x, m) => (x - mean) * (x - mean) * m).Sum() / total),
            Quantile(0.025),
            Quantile(0.5),
            Quantile(0.975)
        );
    }
}
