using System.Text.Json;
using Elgm.Formulas;
using Elgm.Models;

namespace Elgm.Tests;

public class FormulaTests
{
    public static TheoryData<string> RFormulas =>
        [.. Files.ReferenceCases("model_matrix.json").Select(known => known.GetProperty("formula").GetString()!)];

    [Theory, MemberData(nameof(RFormulas))]
    public void Fixed_effects_are_the_columns_of_Rs_model_matrix(string right)
    {
        JsonElement known = Files
            .ReferenceCases("model_matrix.json")
            .Single(known => known.GetProperty("formula").GetString() == right);
        PredictorStructure model = new Recipe(
            Formula.Parse($"y ~ {right}"),
            Table.Read(Files.Reference("model_matrix.csv")),
            Family.Gaussian(),
            null
        )
            .Build()
            .Predictors[0];

        Assert.Equal(known.GetProperty("names").EnumerateArray().Select(name => name.GetString()), model.Coefficients);
        IEnumerable<ReadOnlyMemory<double>> columns = model.Fixed.SelectMany(term =>
            term.Names.Select((_, column) => term.ColumnValues(column))
        );
        foreach (
            (JsonElement sum, ReadOnlyMemory<double> values) in known.GetProperty("sums").EnumerateArray().Zip(columns)
        )
            Near(
                sum.GetDouble(),
                Enumerable.Range(0, 18).Sum(i => Math.Sqrt(i + 1) * (values.IsEmpty ? 1 : values.Span[i])),
                1e-9
            );
    }

    [Theory]
    [InlineData("(1|g/f)", "(Intercept) sd(g) sd(g:f)")]
    [InlineData("0 + (1|g:f) + (1 | h)", "sd(g:f) sd(h)")]
    [InlineData("(x|g)", "(Intercept) sd(g) sd(x|g) cor(g)")]
    [InlineData("(1 + x||g)", "(Intercept) sd(g) sd(x|g)")]
    [InlineData("(0 + x|g) + x + (1|g)", "(Intercept) x sd(x|g) sd(g)")]
    [InlineData("(0 + f||g)", "(Intercept) sd(fa|g) sd(fb|g) sd(fc|g)")]
    public void Group_terms_name_their_hyperparameters(string right, string names) =>
        Assert.Equal(names.Split(' '), Zoo.Of($"count ~ {right}", Family.Poisson()).ParameterNames);

    [Theory]
    [InlineData("count x", "has no ~")]
    [InlineData("~ x", "character 1")]
    [InlineData("count ~ x +", "found the end at character 12")]
    [InlineData("count ~ (1|g", "expected )")]
    [InlineData("count ~ x z", "found 'z' at character 11")]
    [InlineData("count ~ x $ z", "unexpected '$'")]
    [InlineData("count ~ `x", "never closed")]
    [InlineData("count ~ x + 1|g", "brackets of its own")]
    [InlineData("count ~ x:(1|g)", "interaction")]
    [InlineData("count ~ (1|1)", "(effects | group)")]
    [InlineData("count ~ (0|g)", "nothing varies")]
    [InlineData("count ~ x^2", "I(x^2)")]
    [InlineData("count ~ 2 * x", "inside I()")]
    [InlineData("count ~ lg(x)", "did you mean 'log'")]
    [InlineData("count ~ log(x, 2)", "one unnamed argument")]
    [InlineData("count ~ log(x)", "is not finite in row")]
    [InlineData("count ~ log(f)", "not a number")]
    [InlineData("count ~ binry", "did you mean 'binary'")]
    [InlineData("count ~ count", "also a term")]
    [InlineData("count ~ 0", "no parameter")]
    [InlineData("count ~ (1|g) + (x|g)", "would be called 'sd(g)'")]
    [InlineData("count ~ (g|h)", "325 hyperparameters")]
    [InlineData("count ~ (1|I(x > 99))", "at least two levels")]
    [InlineData("count ~ factor(x):factor(z)", "360,000 fixed effects")]
    [InlineData("cbind(count, binary) ~ x", "binomial family")]
    public void A_bad_formula_is_refused(string formula, string mention) =>
        Refused(() => Zoo.Of(formula, Family.Poisson()), mention);

    [Fact]
    public void Depth_and_length_have_limits_and_the_longest_formula_works()
    {
        Refused(() => Formula.Parse($"y ~ {new string('(', 500)}x{new string(')', 500)}"), "nesting");
        Refused(() => Formula.Parse("y ~ x" + string.Concat(Enumerable.Repeat("+x", 50_000))), "limit");
        Assert.Equal(
            2,
            Zoo.Of("count ~ x" + string.Concat(Enumerable.Repeat("+x", 1990)), Family.Poisson()).ParameterNames.Count
        );
    }
}
