using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Tests;

/// <summary>On awkward but ordinary data, the default priors give what priors too wide to matter give.</summary>
public class DefaultPriorTests
{
    [Theory, InlineData("right", 1), InlineData("left", -1)]
    public void Heavy_censoring_does_not_narrow_them(string type, int sign)
    {
        // One value in fifty is seen.
        var random = new Random(1);
        double[] x = SmallMatrix.Vector(1500, row => row % 2);
        double[] y = Array.ConvertAll(x, own => 80 + 10 * own + Normal.Sample(random, 0, 20));
        var data = Table.FromColumns(
            Column.Numeric("x", x),
            Column.Numeric("y", Array.ConvertAll(y, value => sign * Math.Min(value, 42))),
            Column.Numeric("seen", Array.ConvertAll(y, value => value < 42 ? 1.0 : 0))
        );

        var model = Model.FromFormula($"Surv(y, seen, type = \"{type}\") ~ x", data, Family.Gaussian());
        SameMeans(model.WithPrior("coef ~ normal(0, 1e4)").WithPrior("sigma ~ loguniform(0.1, 1e4)"), model, 0.15);
    }

    [Theory, InlineData(1), InlineData(3000), InlineData(1e-6)]
    public void A_large_Weibull_shape_is_found_in_any_unit(double unit)
    {
        var random = new Random(2);
        double[] x = SmallMatrix.Vector(80, row => row % 2);
        double[] times = Array.ConvertAll(x, own => Math.Pow(Exponential.Sample(random, Math.Exp(own)), 1.0 / 40));
        Model Of(double scale)
        {
            var time = Column.Numeric("t", Array.ConvertAll(times, own => scale * own));
            return Model.FromFormula("t ~ x", Table.FromColumns(Column.Numeric("x", x), time), Family.Weibull());
        }

        Model flat = Of(1).WithPrior("coef ~ normal(0, 1e3)").WithPrior("shape ~ loguniform(0.1, 1e3)");
        SameMeans(flat, Of(unit), 0.05, "x", "shape");
    }

    [Fact]
    public void A_few_huge_values_of_a_covariate_do_not_narrow_its_slope()
    {
        var random = new Random(3);
        double[] x = SmallMatrix.Vector(400, row => row < 8 ? 10 + row : 0.4 * random.NextDouble());
        double[] y = Array.ConvertAll(x, own => (double)Bernoulli.Sample(random, 1 / (1 + Math.Exp(1 - 6 * own))));
        var data = Table.FromColumns(Column.Numeric("x", x), Column.Numeric("y", y));

        var model = Model.FromFormula("y ~ x", data, Family.Bernoulli());
        SameMeans(model.WithPrior("coef ~ normal(0, 1e3)"), model, 0.3, "x");
    }

    [Fact]
    public void Extra_zeros_may_all_come_at_one_end_of_a_covariate()
    {
        var random = new Random(4);
        double[] x = SmallMatrix.Vector(900, _ => Exponential.Sample(random, 0.1));
        bool IsExtraZero(double own) => random.NextDouble() < 1 / (1 + Math.Exp(0.7 * own - 1));
        double[] y = Array.ConvertAll(x, own => IsExtraZero(own) ? 0.0 : Poisson.Sample(random, 3));
        var data = Table.FromColumns(Column.Numeric("x", x), Column.Numeric("y", y));

        var model = Model.FromFormula(Formula.Parse("y ~ 1", "zi ~ x"), data, Family.ZeroInflatedPoisson());
        SameMeans(model.WithPrior("coef ~ normal(0, 1e3)"), model, 0.3);
    }

    [Fact]
    public void Weights_count_as_rows_in_scale_and_in_a_splines_knots()
    {
        static Table Rows(double[] x, double[] weights) =>
            Table.FromColumns(
                Column.Numeric("x", x),
                Column.Numeric("z", Array.ConvertAll(x, Math.Sqrt)),
                Column.Numeric("y", Array.ConvertAll(x, Math.Cos)),
                Column.Numeric("w", weights)
            );
        static Posterior Fit(Table data) =>
            Model.FromFormula("y ~ scale(z) + s(x, k = 4) + weights(w)", data).WithPrior("sd ~ fixed(1)").Fit();

        Posterior weighted = Fit(Rows([1, 2, 3, 5, 8, 9, 1e6], [1, 3, 1, 2, 1, 1, 0]));
        SameFit(Fit(Rows([1, 2, 2, 2, 3, 5, 5, 8, 9], [1, 1, 1, 1, 1, 1, 1, 1, 1])), weighted, 1e-3);
        Assert.Contains("dropped 1 row where 'w' is zero", weighted.Warnings);
    }

    private static void SameMeans(Model flat, Model usual, double tolerance, params string[] names)
    {
        Posterior expected = flat.Fit();
        Posterior actual = usual.Fit();
        foreach (string name in names.Length > 0 ? names : flat.ParameterNames)
            Near(expected[name].Mean, actual[name].Mean, tolerance * expected[name].StandardDeviation, name);
    }
}
