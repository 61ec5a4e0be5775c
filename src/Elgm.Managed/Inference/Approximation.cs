using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Everything that a fit computes.</summary>
/// <param name="Peak">The mode of θ and the curvature there.</param>
/// <param name="Nodes">The mixture.</param>
/// <param name="LogEvidence">log p(y).</param>
/// <param name="Coordinates">The density of each coordinate of θ.</param>
/// <param name="Hyperparameters">The density of each free hyperparameter: its coordinate's, unless that is a partial correlation.</param>
/// <param name="Record">What was done.</param>
internal sealed record Approximation(
    Peak Peak,
    Node[] Nodes,
    double LogEvidence,
    CoordinateDensity[] Coordinates,
    CoordinateDensity[] Hyperparameters,
    FitRecord Record
)
{
    /// <summary>Where a refined fit sampled the latent field; null for any other.</summary>
    public Anchors? Anchors { get; init; }

    /// <summary>Where θ is drawn from; null if it is drawn from the nodes.</summary>
    public DrawCells? Cells { get; init; }

    /// <summary>The ordering of the factor, for a refit; a saved fit has none.</summary>
    public int[]? Ordering { get; init; }

    /// <summary>The surface of θ, for a refit; a saved fit has none.</summary>
    public EarlierSurface? Surface { get; init; }

    /// <summary>Where the search for the latent mode at a value of θ starts.</summary>
    public double[] Guess(HyperSpace space, double[] theta) => Peak.Mode.Start!.At(space, theta);

    /// <summary>Factorises H at a value of θ again, since a node keeps only its moments.</summary>
    public void Revisit(double[] theta, HyperSpace space, Laplace laplace)
    {
        if (!laplace.TryFindMode(space.Values(theta), Guess(space, theta), Tolerance.Tight))
            throw NotFoundAgain(theta, space, laplace);
    }

    /// <summary>The same, for sampling the latent field there.</summary>
    public ExactConditional Reopen(double[] theta, HyperSpace space, Laplace laplace) =>
        laplace.Open(space.Values(theta), Guess(space, theta)) ?? throw NotFoundAgain(theta, space, laplace);

    private static FitException NotFoundAgain(double[] theta, HyperSpace space, Laplace laplace) =>
        new($"the latent mode at {space.Describe(theta)} was not found again: {laplace.Failure}");
}
