using Elgm.Models;

namespace Elgm;

/// <summary>A hyperparameter as a likelihood or a latent term declares it, on its natural scale.</summary>
public sealed record Hyperparameter
{
    /// <summary>Declares a hyperparameter that ranges over the support of its prior.</summary>
    /// <param name="name">Its name in priors and results.</param>
    /// <param name="prior">
    /// Its prior, unless <see cref="Model.WithPrior(string, Prior)"/> gives another within that support.
    /// </param>
    /// <param name="start">
    /// Where the search for the mode begins. The likelihood must be finite there at the latent field's prior mean.
    /// </param>
    /// <param name="transform">
    /// A monotone map from the whole line onto the prior's support, on whose scale the quadrature then runs. If null,
    /// the scale is the logarithm for a half-line and the logit for a bounded interval.
    /// </param>
    /// <exception cref="InputException">
    /// The start is outside the prior's support, or the transform does not reach it.
    /// </exception>
    public Hyperparameter(string name, Prior prior, double start, IFunction? transform = null)
        : this(name, null, prior.IsFixed ? Interval.Line : prior.Support, prior, start)
    {
        if (!Domain.Contains(start))
            throw new InputException($"'{name}' starts at {Wording.Exact(start)}, which is outside {Domain}");
        OwnTransform = transform;
        Transform map = TransformOnto(Domain);
        double reached = map.Map(map.ToTheta(start)).Value;
        if (!(Math.Abs(reached - start) <= 1e-8 * (1 + Math.Abs(start))))
        {
            throw new InputException(
                $"the transform of '{name}' never reaches its start, {Wording.Exact(start)}; "
                    + $"it must be monotone and onto {Domain}"
            );
        }
    }

    internal Hyperparameter(string name, string? @class, Interval domain, Prior prior, double start)
    {
        Name = name;
        Class = @class;
        Domain = domain;
        Prior = prior;
        Start = start;
    }

    /// <summary>Its name in priors and results.</summary>
    public string Name { get; internal init; }

    /// <summary>Its prior.</summary>
    public Prior Prior { get; internal init; }

    /// <summary>Where the search for the mode begins, if the prior allows.</summary>
    public double Start { get; }

    /// <summary>The prior target that covers all of its kind, such as <c>sd</c>.</summary>
    internal string? Class { get; }

    /// <summary>The values that make sense.</summary>
    internal Interval Domain { get; }

    /// <summary>
    /// For an entry of a correlation matrix of three or more rows, that number of rows. The entries are declared
    /// together, as (1,0), (2,0), (2,1), (3,0), …
    /// </summary>
    internal int MatrixOrder { get; init; }

    /// <summary>
    /// For the sd of a group's intercept, the means at which its priors apply: see <see cref="GroupCentre"/>.
    /// </summary>
    internal IReadOnlyList<double>? CovariateMeans { get; init; }

    /// <summary>Beside <see cref="CovariateMeans"/>, what it is if its priors have to apply at zero.</summary>
    internal Hyperparameter? AtZero { get; init; }

    private IFunction? OwnTransform { get; }

    /// <summary>A standard deviation whose default prior is exponential with the given mean.</summary>
    internal static Hyperparameter Deviation(string name, string? @class, double scale) =>
        new(name, @class, Interval.Positive, Prior.Exponential(Wording.Round(1 / scale)), scale / 2);

    /// <summary>The caller's map serves only the support that it was written for.</summary>
    internal Transform TransformOnto(Interval support) =>
        new(support, Prior.Scale ?? (support == Domain ? OwnTransform : null));
}
