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
    public void A_traced_curve_follows_the_logarithm_of_a_gamma_variable(double shape)
    {
        double sd = 1 / Math.Sqrt(shape);
        Traced<int> At(double z) =>
            new(new Knot(z, shape * (z * sd - Math.Exp(z * sd)), shape * sd * (1 - Math.Exp(z * sd))), 0);
        var curve = new LogCurve([
            .. new CurveTracer(1.5, 7, 0.15).Trace(At(0), (z, _) => At(z)).Select(traced => traced.Knot),
        ]);

        Near(SpecialFunctions.GammaLn(shape) - shape * Math.Log(shape) - Math.Log(sd), curve.LogIntegral, 0.01);
        foreach (double p in new[] { 0.001, 0.025, 0.5, 0.975, 0.999 })
            Near(p, Gamma.CDF(shape, shape, Math.Exp(sd * curve.Quantile(p))), 0.03 * Math.Min(p, 1 - p));
    }

    [Fact]
    public void A_trace_does_not_end_on_a_shelf()
    {
        // A bump makes the log density all but flat at 4.5, where the third knot falls.
        static Traced<int> At(double x) =>
            Math.Exp(-8 * (x - 4.5) * (x - 4.5)) is var bump
                ? new(
                    new Knot(
                        x,
                        -x * x / 2 + 4.499 * (x - 4.5) * bump,
                        -x + 4.499 * bump * (1 - 16 * (x - 4.5) * (x - 4.5))
                    ),
                    0
                )
                : null!;
        Near(
            1,
            new LogCurve([
                .. new CurveTracer(1.5, 7, 0.15).Trace(At(0), (x, _) => At(x)).Select(traced => traced.Knot),
            ]).StandardDeviation,
            0.01
        );
    }

    [Fact]
    public void A_tail_is_followed_into_rounding_error_only_while_it_matters()
    {
        // Student's t with 3 degrees of freedom, scaled. It has fallen by 7 at 5.7, and the tilt would draw the walk far beyond.
        static double[] Places(double blurredFrom)
        {
            Traced<int> At(double x) =>
                new(new Knot(x, -2 * Math.Log(1 + x * x), -4 * x / (1 + x * x)), 0) { IsBlurred = x > blurredFrom };
            return
            [
                .. new CurveTracer(1.5, 7, 0.15) { Tilt = 1 }
                    .Trace(At(0), (x, _) => At(x))
                    .Select(traced => traced.Knot.X),
            ];
        }

        Assert.True(Places(double.PositiveInfinity)[^1] > 15);
        Assert.InRange(Places(15)[^1], 5.7, 15);
        Assert.Single(Places(2), x => x > 5.7);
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
