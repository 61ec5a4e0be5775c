using Elgm.Algebra;
using Elgm.Priors;

namespace Elgm.Inference;

/// <summary>log π(θ, y) and its gradient at one θ, with the approximation of the latent field there.</summary>
internal sealed record SurfacePoint(double[] Theta, double Value, double[] Gradient, Conditional Latent);

/// <summary>The Laplace approximation of log π(θ, y), as a function of the unconstrained θ, on one thread.</summary>
internal sealed class Surface(HyperSpace space, Laplace laplace, double tolerance)
{
    public HyperSpace Space => space;

    /// <summary>Why the last evaluation gave nothing.</summary>
    public string Failure { get; private set; } = "";

    /// <summary>The latent mode at θ as predicted from a point nearby: ŵ + (dŵ/dθ) Δθ.</summary>
    public static double[] Guess(HyperSpace space, SurfacePoint near, double[] theta)
    {
        double[] change = space.Jacobian(near.Theta).Times(theta.Plus(-1, near.Theta)), guess = [.. near.Latent.Mode];
        for (int j = 0; j < change.Length; j++)
        {
            double[] slope = near.Latent.ModeSlopes[space.Free[j]];
            for (int i = 0; i < guess.Length; i++)
                guess[i] += change[j] * slope[i];
        }

        return guess;
    }

    /// <summary>The surface at θ, or null where it cannot be computed. Without the gradient, the point is no start for another.</summary>
    public SurfacePoint? At(double[] theta, SurfacePoint? near, bool withGradient = true)
    {
        (double logPrior, double[] priorGradient) = space.LogPrior(theta);
        if (!double.IsFinite(logPrior))
            return Fail("a hyperparameter has reached the limit of its range");
        if (laplace.Evaluate(space.Values(theta), near is null ? null : Guess(space, near, theta), tolerance, withGradient) is not { } latent)
            return Fail(laplace.Failure);

        double[,] jacobian = space.Jacobian(theta);
        double[] natural = [.. space.Free.Select(h => latent.Gradient[h])];
        double[] gradient = SmallMatrix.Vector(theta.Length, j => priorGradient[j] + jacobian.Column(j).Dot(natural));
        return double.IsFinite(latent.LogEvidence + gradient.Sum())
            ? new SurfacePoint(theta, latent.LogEvidence + logPrior, gradient, latent)
            : Fail("the Laplace approximation is not finite");
    }

    /// <summary>The surface at a distance along a direction from a point.</summary>
    public SurfacePoint? Along(SurfacePoint from, double distance, double[] direction) => At(from.Theta.Plus(distance, direction), from);

    private SurfacePoint? Fail(string reason)
    {
        Failure = reason;
        return null;
    }
}
