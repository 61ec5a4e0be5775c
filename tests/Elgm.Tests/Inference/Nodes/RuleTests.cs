using Elgm.Inference;
using Elgm.Numerics;

namespace Elgm.Tests;

public class RuleTests
{
    [Theory]
    [InlineData(QuadratureRule.Product, 3, 3, 5, 27)]
    [InlineData(QuadratureRule.Sparse, 2, 4, 7, 29)]
    [InlineData(QuadratureRule.Sparse, 5, 3, 5, 61)]
    [InlineData(QuadratureRule.Sparse, 20, 3, 5, 841)]
    [InlineData(QuadratureRule.Nested, 1, 8, 15, 9)]
    [InlineData(QuadratureRule.Nested, 1, 15, 29, 19)]
    [InlineData(QuadratureRule.Nested, 5, 3, 5, 51)]
    [InlineData(QuadratureRule.Nested, 20, 3, 5, 801)]
    [InlineData(QuadratureRule.Ccd, 2, 3, 4, 9)]
    [InlineData(QuadratureRule.Ccd, 6, 3, 4, 45)]
    [InlineData(QuadratureRule.Ccd, 20, 3, 4, 553)]
    public void A_rule_is_exact_to_its_degree(QuadratureRule rule, int dimensions, int points, int degree, int count)
    {
        RuleNode[] nodes = [.. new RuleChoice(rule, points).Nodes(dimensions, dimensions)];
        Assert.Equal(count, nodes.Length);

        // Random monomials of each total degree, whose expectations are products of double factorials.
        var random = new Random(1);
        for (int trial = 0; trial < 600; trial++)
        {
            int[] axes =
            [
                .. Enumerable
                    .Range(0, trial % (degree + 1))
                    .Select(_ => random.Next(trial % 2 == 0 ? dimensions : Math.Min(3, dimensions))),
            ];
            double exact = axes.CountBy(axis => axis)
                .Aggregate(1.0, (product, power) =>
                    product
                    * (
                        power.Value % 2 == 1
                            ? 0
                            : MathNet.Numerics.Combinatorics.Variations(power.Value, power.Value / 2)
                                / Math.Pow(2, power.Value / 2)
                    )
                );
            double[] terms =
            [
                .. nodes.Select(node =>
                    node.Sign
                    * Math.Exp(node.LogWeight)
                    * axes.Aggregate(1.0, (product, axis) => product * node.Z[axis])
                ),
            ];
            Near(exact, terms.Sum(), 1e-9 * terms.Sum(Math.Abs), string.Join(' ', axes));
        }
    }

    [Fact]
    public void The_pca_rule_is_exact_along_the_leading_direction_alone()
    {
        var rule = new RuleChoice(QuadratureRule.Pca, 3);
        (Ellipsoid frame, int leading) = rule.Orient(
            Ellipsoid.Of(
                new[,]
                {
                    { 1, 0.9 },
                    { 0.9, 1 },
                }
            )!
        );
        double Expect(Func<double[], double> f) =>
            rule.Nodes(2, leading).Sum(node => Math.Exp(node.LogWeight) * f(frame.Place([0, 0], node.Z)));
        Near(3 * 3.8 * 3.8, Expect(theta => Math.Pow(theta[0] + theta[1], 4)), 1e-12);
        Near(0, Expect(theta => Math.Pow(theta[0] - theta[1], 2)), 1e-12);
    }

    [
        Theory,
        InlineData(QuadratureRule.Sparse),
        InlineData(QuadratureRule.Nested),
        InlineData(QuadratureRule.Pca),
        InlineData(QuadratureRule.Ccd),
        InlineData(QuadratureRule.Adaptive)
    ]
    public void Every_rule_gives_the_product_rules_fit_and_draws(QuadratureRule rule)
    {
        Model model = Zoo.Named("gaussian slopes");
        (Posterior product, Posterior other) = (model.Fit(new() { Points = 5 }), model.Fit(new() { Rule = rule }));
        SameFit(product, other, 0.04);
        Draws draws = other.Sample(10_000);
        foreach (string name in new[] { "x", "g[g3]", "sd(x|g)", "sigma" })
            SameSummary(product[name].Summarize(), draws.Summarize(draw => draw[name]), 0.07, name);
    }

    [Fact]
    public void A_rule_that_cannot_be_made_is_refused()
    {
        Model model = Zoo.Named("gaussian slopes");
        Refused(() => model.Fit(new() { Rule = QuadratureRule.Ccd, Points = 5 }), "takes no k");
        Refused(() => model.Fit(new() { Rule = QuadratureRule.Adaptive, Points = 5 }), "takes no k");
        Refused(() => model.Fit(new() { Rule = QuadratureRule.Nested, Points = 16 }), "up to 15");
    }
}
