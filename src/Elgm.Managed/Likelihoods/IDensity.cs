namespace Elgm;

/// <summary>
/// A caller's own likelihood, for <see cref="Family.Custom"/>. Elgm derives every derivative that it needs. Make it a
/// struct, so that its method is compiled into Elgm's loops.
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

    /// <summary>One observation's log density; −∞ or NaN outside its support. Several threads call it at once.</summary>
    /// <param name="eta">The observation's predictors.</param>
    /// <param name="y">Its value in each column of the response.</param>
    /// <param name="theta">The hyperparameters, on their natural scale.</param>
    T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
        where T : struct, IReal<T>;
}
