using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>Many small groups with an intercept and one parameter more, against sums over fine grids.</summary>
public class GroupQuadratureTests
{
    private const int Groups = 3000;
    private const int Size = 4;

    [Fact]
    public void Many_small_binary_groups_get_the_exact_posterior_and_evidence()
    {
        var random = new Random(4);
        int[] successes =
        [
            .. Normal
                .Samples(random, -1, 1.5)
                .Take(Groups)
                .Select(eta => Binomial.Sample(random, SpecialFunctions.Logistic(eta), Size)),
        ];
        Posterior posterior = Of(Family.Bernoulli(), row => row % Size < successes[row / Size] ? 1 : 0)
            .WithPrior("sd ~ exponential(1)")
            .Fit();

        KeyValuePair<int, int>[] kinds = [.. successes.CountBy(own => own)];
        double LogDensity(double intercept, double sd) =>
            kinds.Sum(kind =>
                kind.Value
                * Math.Log(Integral(intercept, sd, eta => Math.Exp(kind.Key * eta) / Math.Pow(1 + Math.Exp(eta), Size)))
            ) - sd;
        HoldToGrid(posterior, "sd(g)", LogDensity);
    }

    [Fact]
    public void The_likelihoods_own_hyperparameter_is_mended_too()
    {
        var random = new Random(5);
        double[] effects = [.. Normal.Samples(random, -1.5, 1.5).Take(Groups)];
        int[] y =
        [
            .. Enumerable
                .Range(0, Groups * Size)
                .Select(row => Poisson.Sample(random, Gamma.Sample(random, 1, 1) * Math.Exp(effects[row / Size]))),
        ];
        Posterior posterior = Of(Family.NegativeBinomial(), row => y[row])
            .WithPrior("sd ~ fixed(1.5)")
            .WithPrior("shape ~ exponential(1)")
            .Fit(new() { Strategy = Strategy.Refined });

        // A group's total and the tally of all the counts are sufficient.
        KeyValuePair<int, int>[] totals = [.. y.Chunk(Size).CountBy(group => group.Sum())];
        KeyValuePair<int, int>[] counts = [.. y.CountBy(own => own)];
        double LogDensity(double intercept, double shape)
        {
            double OfGroup(int total, double eta) =>
                Math.Exp(
                    total * eta
                        + Size * shape * Math.Log(shape)
                        - (total + Size * shape) * Math.Log(shape + Math.Exp(eta))
                );
            double Coefficient(int count) =>
                SpecialFunctions.GammaLn(count + shape)
                - SpecialFunctions.GammaLn(shape)
                - SpecialFunctions.FactorialLn(count);
            return totals.Sum(kind => kind.Value * Math.Log(Integral(intercept, 1.5, eta => OfGroup(kind.Key, eta))))
                + counts.Sum(kind => kind.Value * Coefficient(kind.Key))
                - shape;
        }

        HoldToGrid(posterior, "shape", LogDensity);
    }

    private static Model Of(Family family, Func<int, double> response)
    {
        int[] rows = [.. Enumerable.Range(0, Groups * Size)];
        var data = Table.FromColumns(
            Column.Numeric("g", Array.ConvertAll(rows, row => (double)(row / Size))),
            Column.Numeric("y", Array.ConvertAll(rows, response.Invoke))
        );
        return Model.FromFormula("y ~ (1|g)", data, family).WithPrior("coef ~ normal(0, 3)");
    }

    private static double Integral(double mean, double sd, Func<double, double> function) =>
        Generate.LinearRange(-7.0, 0.1, 7).Sum(z => 0.1 * Normal.PDF(0, 1, z) * function(mean + sd * z));

    private static void HoldToGrid(Posterior posterior, string name, Func<double, double, double> logDensity)
    {
        (Marginal first, Marginal second) = (posterior["(Intercept)"], posterior[name]);
        double[] scores = Generate.LinearRange(-5.0, 1, 5);
        (double Intercept, double Other, double Log)[] grid =
        [
            .. from a in scores
            from b in scores
            let intercept = first.Mean + a * first.StandardDeviation
            let other = second.Mean + b * second.StandardDeviation
            select (intercept, other, logDensity(intercept, other) + Normal.PDFLn(0, 3, intercept)),
        ];
        double top = grid.Max(point => point.Log);
        double total = grid.Sum(point => Math.Exp(point.Log - top));
        double mean = grid.Sum(point => point.Other * Math.Exp(point.Log - top)) / total;
        double variance = grid.Sum(point => Math.Pow(point.Other - mean, 2) * Math.Exp(point.Log - top)) / total;

        Assert.Equal(Strategy.Refined, posterior.Record.Strategy);
        Assert.Equal(0, posterior.Record.Diagnostics.Single(own => own.Kind == DiagnosticKind.EvidenceError).Value);
        Near(mean, second.Mean, 0.025 * second.StandardDeviation);
        Relative(Math.Sqrt(variance), second.StandardDeviation, 0.025);
        Near(
            grid.Sum(point => point.Intercept * Math.Exp(point.Log - top)) / total,
            first.Mean,
            0.06 * first.StandardDeviation
        );
        Near(
            top + Math.Log(total * first.StandardDeviation * second.StandardDeviation),
            posterior.LogMarginalLikelihood,
            0.15
        );
    }
}
