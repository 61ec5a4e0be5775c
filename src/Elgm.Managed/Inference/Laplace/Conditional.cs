namespace Elgm.Inference;

/// <summary>The Laplace approximation at one value of the hyperparameters. Derivatives are on their natural scale.</summary>
/// <param name="LogEvidence">log p(y | θ).</param>
/// <param name="Gradient">Its derivative in each hyperparameter.</param>
/// <param name="Mode">ŵ(θ).</param>
/// <param name="ModeSlopes">The derivative of ŵ in each hyperparameter; empty unless that was asked for.</param>
/// <param name="Rounding">About how far rounding the diagonal of H can move the log evidence.</param>
internal sealed record Conditional(
    double LogEvidence,
    double[] Gradient,
    double[] Mode,
    double[][] ModeSlopes,
    double Rounding
)
{
    /// <summary>
    /// Whether H is close to singular because convex rows cancel the others. That happens where two latent modes meet,
    /// and the approximation has a pole there which the true density lacks. It holds little mass, but its slopes draw a
    /// search into it.
    /// </summary>
    public bool IsNearPole { get; init; }

    /// <inheritdoc cref="Models.LikelihoodPass.CurvatureError"/>
    public double CurvatureError { get; init; }

    /// <summary>The variance of each coefficient's <see cref="Models.PriorScore"/>; empty without the mode's slopes.</summary>
    public double[] ScoreVariances { get; init; } = [];
}
