using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Elgm.Tests;

/// <summary>Outliers in small groups give the latent field several modes, and the Laplace approximation poles where they meet.</summary>
public class HeavyTailTests
{
    private const int Groups = 12,
        Each = 3;

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    [InlineData(5), InlineData(6), InlineData(7), InlineData(8)]
    public void The_hyperparameters_follow_a_Metropolis_chain_and_not_a_pole(int seed)
    {
        (Model model, double[] y) = Simulate(seed);
        Posterior posterior = model.Fit();

        // The Laplace approximation is itself biased here, and a fit that is out by over half an sd must say so.
        foreach (
            (string name, List<double> logs) in new[] { "sd(g)", "sigma", "nu" }.Zip(Metropolis(y, new Random(seed)))
        )
        {
            double spread = logs.Quantile(0.9) - logs.Quantile(0.1);
            Near(
                logs.Median(),
                Math.Log(posterior[name].Quantile(0.5)),
                (posterior.Warnings.Count == 0 ? 0.2 : 0.5) * spread
            );
            Assert.InRange(Math.Log(posterior[name].Quantile(0.9) / posterior[name].Quantile(0.1)) / spread, 0.5, 2);
        }
    }

    internal static (Model Model, double[] Y) Simulate(int seed)
    {
        var random = new Random(seed);
        double[] effects = [.. Normal.Samples(random, 0, 2).Take(Groups)],
            y =
            [.. Enumerable.Range(0, Groups * Each).Select(row => effects[row / Each] + Cauchy.Sample(random, 0, 1))];
        var data = Table.FromColumns(Column.Numeric("y", y), Column.Text("g", y.Select((_, row) => $"{row / Each}")));
        return (
            Model
                .FromFormula("y ~ 0 + (1|g)", data, Family.StudentT())
                .WithPrior("sd ~ exponential(0.5)")
                .WithPrior("sigma ~ exponential(0.5)"),
            y
        );
    }

    /// <summary>Draws of the logarithms of sd, sigma and nu, which come before the effects in the state.</summary>
    private static List<double>[] Metropolis(double[] y, Random random)
    {
        double LogDensity(double[] at)
        {
            (double sd, double sigma, double nu) = (Math.Exp(at[0]), Math.Exp(at[1]), Math.Exp(at[2]));
            double sum =
                at[0]
                + at[1]
                + 2 * at[2]
                - (sd + sigma) / 2
                - nu / 10
                + y.Length
                    * (SpecialFunctions.GammaLn((nu + 1) / 2) - SpecialFunctions.GammaLn(nu / 2) - at[2] / 2 - at[1]);
            for (int row = 0; row < y.Length; row++)
            {
                (double effect, double t) = (at[3 + row / Each], (y[row] - at[3 + row / Each] * sd) / sigma);
                sum -= (nu + 1) / 2 * Math.Log(1 + t * t / nu) + effect * effect / (2 * Each);
            }

            return sum;
        }

        (double[] state, List<double>[] draws) = (
            new double[3 + Groups],
            [
                [],
                [],
                [],
            ]
        );
        double height = LogDensity(state);
        for (int step = 0; step < 200_000; step++)
        {
            (int k, double old) = (step % state.Length, state[step % state.Length]);
            state[k] += Normal.Sample(random, 0, k < 3 ? 0.5 : 1);
            double next = LogDensity(state);
            (state[k], height) = Math.Log(random.NextDouble()) < next - height ? (state[k], next) : (old, height);
            if (k < 3 && step > 5000)
                draws[k].Add(state[k]);
        }

        return draws;
    }
}
