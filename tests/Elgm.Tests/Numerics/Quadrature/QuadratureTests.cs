using Elgm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

public class QuadratureTests
{
    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(8), InlineData(51), InlineData(1000)]
    public void Gauss_Hermite_gives_the_normal_moments(int k)
    {
        var rule = new GaussHermite(k);
        double moment = 1;
        for (int degree = 0; degree < Math.Min(2 * k, 60); moment *= degree + 1, degree += 2)
            Relative(
                moment,
                rule.Nodes.Zip(rule.LogWeights, (z, log) => Math.Exp(log) * Math.Pow(z, degree)).Sum(),
                1e-11
            );
        Assert.Equal(rule.Nodes.Select(z => -z + 0.0).Reverse(), rule.Nodes.Select(z => z + 0.0));
    }

    [Theory, InlineData(0.5), InlineData(1), InlineData(4), InlineData(100)]
    public void A_density_from_weighted_draws_follows_the_logarithm_of_a_gamma_variable(double shape)
    {
        // Draws at even quantiles of a wider variable, weighted back.
        const int Count = 4096;
        double wide = shape / 3;
        double[] draws = SmallMatrix.Vector(Count, i => Math.Log(Gamma.InvCDF(wide, wide, (i + 0.5) / Count) + 1e-300));
        double[] weights = Array.ConvertAll(draws, x => Math.Exp((shape - wide) * (x - Math.Exp(x) + 1)));
        double total = weights.Sum();
        LogCurve curve = DensityEstimate.Of(draws, Array.ConvertAll(weights, weight => weight / total));

        double trigamma = (SpecialFunctions.DiGamma(shape + 1e-4) - SpecialFunctions.DiGamma(shape - 1e-4)) / 2e-4;
        Relative(Math.Sqrt(trigamma), curve.Moments(x => x).Sd, 0.01);
        foreach (double p in new[] { 0.025, 0.5, 0.975 })
            Near(p, Gamma.CDF(shape, shape, Math.Exp(curve.Quantile(p))), 0.03 * Math.Min(p, 1 - p));
    }

    [Fact]
    public void A_stray_slope_in_a_tail_raises_no_spike()
    {
        var curve = new LogCurve([
            .. new[] { -4.5, -3, -1.5, 0, 1.5, 3, 4.5 }.Select(x => new Knot(x, -x * x / 2, x == -4.5 ? 1e5 : -x)),
        ]);
        Near(Math.Log(Math.Tau) / 2, curve.LogIntegral, 0.02);
    }
}
