namespace Elgm;

/// <summary>The precision matrix Q(θ) of a caller's own latent term, for <see cref="Term.Custom"/>.</summary>
public interface IPrecision
{
    /// <summary>The term's hyperparameters; none by default.</summary>
    IReadOnlyList<Hyperparameter> Hyperparameters => [];

    /// <summary>
    /// Gives the entries of Q, which must be positive definite. The same entries must come in the same order whatever θ
    /// is. Several threads call this at once.
    /// </summary>
    /// <param name="theta">The hyperparameters, on their natural scale.</param>
    /// <param name="add">Adds a value to Q[row, column], which is also Q[column, row]: give each pair once.</param>
    void Build<T>(ReadOnlySpan<T> theta, Action<int, int, T> add)
        where T : struct, IReal<T>;
}
