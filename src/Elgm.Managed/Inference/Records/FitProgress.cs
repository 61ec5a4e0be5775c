namespace Elgm;

/// <summary>A stage of a fit. Later releases may add stages, and a fit may come back to one.</summary>
public enum FitPhase
{
    /// <summary>Sorting and merging the rows, and analysing the sparsity.</summary>
    Prepare,

    /// <summary>Finding the mode of the hyperparameters.</summary>
    Search,

    /// <summary>Fitting and checking the surrogate that gives their densities.</summary>
    Trace,

    /// <summary>Visiting the quadrature's nodes.</summary>
    Quadrature,

    /// <summary>Sampling the latent field, to check the approximation or refine it.</summary>
    Sampling,
}

/// <summary>How far a fit has come.</summary>
/// <param name="Phase">What it is doing.</param>
/// <param name="Fraction">The share that is done, which is an estimate. It never falls, and is 1 only at the end.</param>
/// <param name="Remaining">The time left at the pace so far; null until there is a pace.</param>
public readonly record struct FitProgress(FitPhase Phase, double Fraction, TimeSpan? Remaining);
