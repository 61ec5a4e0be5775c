namespace Elgm;

/// <summary>
/// A caller's own likelihood, for <see cref="Family.Custom"/>. Elgm works out every derivative that it needs.
/// </summary>
public interface IDensity
{
    /// <summary>
    /// The names of the predictors after the first, such as <c>zi</c> or <c>sigma</c>; none by default. The names of
    /// their parameters carry these as prefixes.
    /// </summary>
    IReadOnlyList<string> FurtherPredictors => [];

    /// <summary>The density's own hyperparameters; none by default.</summary>
    IReadOnlyList<Hyperparameter> Hyperparameters => [];

    /// <summary>
    /// One observation's log density; −∞ or NaN outside its support. It is called once to record the formula, which is
    /// then replayed on every row.
    /// </summary>
    /// <param name="eta">The observation's predictors.</param>
    /// <param name="y">Its value in each column of the response.</param>
    /// <param name="theta">The hyperparameters, on their natural scale.</param>
    T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
        where T : struct, IReal<T>;
}
