using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>A dense field's cheap stand-in, held against the plain path.</summary>
public class SketchTests
{
    [Theory, InlineData(1.5), InlineData(0.2)]
    public void A_dense_field_keeps_its_answer_whether_its_sketch_is_good_or_too_coarse(double wavelength)
    {
        var random = new Random(3);
        double[] Uniforms() => [.. Enumerable.Range(0, 400).Select(_ => random.NextDouble())];
        (double[] x, double[] y) = (Uniforms(), Uniforms());
        double[] counts =
        [
            .. x.Zip(y, (a, b) =>
                (double)
                    Poisson.Sample(
                        random,
                        Math.Exp(1 + Math.Sin(Math.Tau * a / wavelength) * Math.Cos(Math.Tau * b / wavelength))
                    )
            ),
        ];
        var model = Model.FromTerms(Family.Poisson().Observe(counts), Term.Intercept(), Term.Matern(x, y));
        (Posterior plain, Posterior frugal) = (
            model.Fit(new() { Points = 3, Frugal = false }),
            model.Fit(new() { Points = 3, Frugal = true })
        );
        SameFit(plain, frugal, 0.02);
        Assert.True(
            frugal.Record.LaplaceEvaluations < 0.5 * plain.Record.LaplaceEvaluations,
            $"{frugal.Record.LaplaceEvaluations} evaluations of {plain.Record.LaplaceEvaluations}"
        );
    }

    [Fact]
    public void Points_in_far_apart_clumps_are_gathered_at_each_clumps_mean()
    {
        (double X, double Y)[] means = [(0, 0), (100, 10), (30, 200), (150, 170)],
            offsets = [(-1, -2), (1, 0), (0, 2)];
        (double X, double Y)[] points =
        [
            .. offsets.SelectMany(offset => means.Select(mean => (mean.X + offset.X, mean.Y + offset.Y))),
        ];
        Assert.Equal([.. means, .. means, .. means], Models.Clusters.Centres(points, 4));
    }
}
