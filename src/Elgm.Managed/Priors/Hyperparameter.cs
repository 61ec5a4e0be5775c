namespace Elgm.Priors;

/// <summary>A hyperparameter as a likelihood or a latent term declares it, on its natural scale.</summary>
/// <param name="Name">Its name in priors and results.</param>
/// <param name="Class">The prior target that covers all of its kind, such as <c>sd</c>.</param>
/// <param name="Domain">The values that make sense.</param>
/// <param name="Prior">Its prior: the default, until the model puts the user's in its place.</param>
/// <param name="Start">Where the search for the mode begins, if the prior allows.</param>
internal sealed record Hyperparameter(string Name, string? Class, Interval Domain, Prior Prior, double Start)
{
    /// <summary>
    /// For an entry of a correlation matrix of three or more rows, that number of rows. The entries are declared
    /// together, as (1,0), (2,0), (2,1), (3,0), …
    /// </summary>
    public int MatrixOrder { get; init; }

    /// <summary>A standard deviation whose default prior is exponential with the given mean.</summary>
    public static Hyperparameter Deviation(string name, string? @class, double scale) =>
        new(name, @class, Interval.Positive, Prior.Exponential(Wording.Round(1 / scale)), scale / 2);
}
