namespace Elgm;

/// <summary>An estimate of how well a model predicts new data like its own.</summary>
public sealed class Criterion
{
    internal Criterion(double[] pointwise, double withinSample)
    {
        Pointwise = pointwise;
        Elpd = pointwise.Sum();
        StandardError = ErrorOfSum(pointwise);
        EffectiveParameters = withinSample - Elpd;
    }

    /// <summary>The expected log predictive density, summed over the observations. Higher is better.</summary>
    public double Elpd { get; }

    /// <summary>Its standard error, from the spread of its terms.</summary>
    public double StandardError { get; }

    /// <summary>−2 times the elpd, the scale on which WAIC and DIC are usually quoted.</summary>
    public double Deviance => -2 * Elpd;

    /// <summary>How much better the model predicts the data that it has seen.</summary>
    public double EffectiveParameters { get; }

    /// <summary>The term of each observation or group.</summary>
    public IReadOnlyList<double> Pointwise { get; }

    /// <summary>This elpd less another's on the same observations, and the standard error of that.</summary>
    /// <exception cref="InputException">They have different numbers of terms.</exception>
    public (double Difference, double StandardError) Minus(Criterion other)
    {
        ArgumentNullException.ThrowIfNull(other);
        if (Pointwise.Count != other.Pointwise.Count)
        {
            throw new InputException(
                $"one criterion has {Wording.Count(Pointwise.Count, "term")} and the other {other.Pointwise.Count}"
            );
        }

        return (Elpd - other.Elpd, ErrorOfSum([.. Pointwise.Zip(other.Pointwise, (a, b) => a - b)]));
    }

    /// <summary>The elpd and its standard error.</summary>
    public override string ToString() =>
        $"elpd {Wording.Exact(Math.Round(Elpd, 1))} ± {Wording.Exact(Math.Round(StandardError, 1))}";

    private static double ErrorOfSum(double[] terms) => Math.Sqrt(terms.Length) * Numbers.StandardDeviation(terms);
}
