using System.Runtime.CompilerServices;

namespace Elgm.Tests;

internal static class Check
{
    public static void Near(
        double expected,
        double actual,
        double tolerance,
        [CallerArgumentExpression(nameof(actual))] string what = ""
    ) =>
        Assert.True(
            Math.Abs(actual - expected) <= tolerance,
            $"{what}: got {actual:R}, want {expected:R} ± {tolerance:G3}"
        );

    public static void Relative(
        double expected,
        double actual,
        double tolerance,
        [CallerArgumentExpression(nameof(actual))] string what = ""
    ) => Near(expected, actual, tolerance * Math.Abs(expected), what);

    /// <summary>
    /// The same parameters, with every summary within a share of the posterior sd. What comes from weighted draws of θ
    /// is held to no less than five thousandths, unless every bit must be the same. That includes the evidence, but for the
    /// paper's own grid.
    /// </summary>
    public static void SameFit(Posterior expected, Posterior actual, double tolerance)
    {
        double fromDraws = tolerance == 0 ? 0 : Math.Max(tolerance, 5e-3);
        Assert.Equal(expected.Parameters.Select(p => p.Name), actual.Parameters.Select(p => p.Name));
        bool isPapers = actual.Record is { Strategy: Strategy.Gaussian, Rule: not QuadratureRule.Adaptive };
        Near(expected.LogMarginalLikelihood, actual.LogMarginalLikelihood, isPapers ? tolerance : fromDraws);
        foreach ((Marginal want, Marginal got) in expected.Parameters.Zip(actual.Parameters))
            SameSummary(
                want.Summarize(),
                got.Summarize(),
                want.Kind == ParameterKind.Hyper ? fromDraws : tolerance,
                want.Name
            );
    }

    public static void SameSummary(Summary expected, Summary actual, double tolerance, string name)
    {
        double allowed = tolerance * expected.StandardDeviation;
        Near(expected.Mean, actual.Mean, allowed, $"{name} mean");
        Near(expected.StandardDeviation, actual.StandardDeviation, allowed, $"{name} sd");
        Near(expected.Q025, actual.Q025, 2 * allowed, $"{name} q025");
        Near(expected.Q50, actual.Q50, allowed, $"{name} q50");
        Near(expected.Q975, actual.Q975, 2 * allowed, $"{name} q975");
    }

    public static void Refused(Func<object> action, params string[] mentions)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.All(mentions, mention => Assert.Contains(mention, message, StringComparison.Ordinal));
    }
}
