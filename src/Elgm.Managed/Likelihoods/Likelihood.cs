using Elgm.Algebra;
using Elgm.Design;
using Elgm.Likelihoods;
using Elgm.Priors;

namespace Elgm;

/// <summary>A <see cref="Elgm.Family"/> together with the response that was observed.</summary>
public abstract class Likelihood
{
    private protected Likelihood(Family family, int observations) => (Family, Observations) = (family, observations);

    /// <summary>The response's distribution and link.</summary>
    public Family Family { get; }

    /// <summary>The number of observations.</summary>
    public int Observations { get; }

    /// <summary>What the user should know about the response.</summary>
    internal IReadOnlyList<string> Warnings { get; private protected init; } = [];

    /// <summary>The family's own hyperparameters.</summary>
    internal virtual IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) => [];

    /// <summary>Where the predictor lies without its offset, which may be empty, and how far it may range.</summary>
    internal abstract PredictorScale Scale(ReadOnlySpan<double> offset);

    /// <summary>
    /// For each row of an order, how much its responses hold the predictor back from −∞ and from +∞, zero being not at
    /// all; null where both ways are always held.
    /// </summary>
    internal virtual (double[] FromBelow, double[] FromAbove)? Resistance(RowOrder order) => null;

    /// <summary>Joins this to a design, adding its own entries to the pattern of Q in <paramref name="builder"/>.</summary>
    internal abstract BoundLikelihood Bind(DesignMatrix z, PatternBuilder builder);
}
