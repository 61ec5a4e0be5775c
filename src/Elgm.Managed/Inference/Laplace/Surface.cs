using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>log π(θ, y) and its gradient at one θ, with the approximation of the latent field there.</summary>
internal sealed record SurfacePoint(double[] Theta, double Value, double[] Gradient, Conditional Latent);

/// <summary>log π(θ, y) as a function of the unconstrained θ.</summary>
internal abstract class Surface(HyperSpace space)
{
    public HyperSpace Space => space;

    /// <summary>Why the last evaluation gave nothing.</summary>
    public string Failure { get; protected set; } = "";

    /// <summary>The surface at θ, reached from a point nearby if there is one; null where it cannot be computed.</summary>
    public abstract SurfacePoint? At(double[] theta, SurfacePoint? near);

    /// <summary>The surface at a distance along a direction from a point.</summary>
    public SurfacePoint? Along(SurfacePoint from, double distance, double[] direction) =>
        At(from.Theta.Plus(distance, direction), from);

    /// <summary>The same along each of several directions.</summary>
    public virtual SurfacePoint?[] AlongEach(SurfacePoint from, (double Distance, double[] Direction)[] moves) =>
        Array.ConvertAll(moves, move => Along(from, move.Distance, move.Direction));
}

/// <summary>The Laplace approximation, on one thread. A point without its gradient is no start for another.</summary>
internal sealed class LaplaceSurface(HyperSpace space, Laplace laplace, Tolerance tolerance, bool withGradient = true)
    : Surface(space)
{
    /// <summary>The failure of a step that is kept from a pole.</summary>
    public const string Poles =
        "the latent field has several modes nearby, as when a small group's rows can be explained in two ways; try more informative priors";

    /// <summary>Whether a step from a sound point to one <see cref="Conditional.IsNearPole">near a pole</see> fails.</summary>
    public bool AvoidsPoles { get; init; } = true;

    /// <summary>The latent mode at θ as predicted from a point nearby: ŵ + (dŵ/dθ) Δθ.</summary>
    public static double[] Guess(HyperSpace space, SurfacePoint near, double[] theta)
    {
        double[] change = space.Jacobian(near.Theta).Times(theta.Plus(-1, near.Theta)),
            guess = [.. near.Latent.Mode];
        for (int j = 0; j < change.Length; j++)
        {
            double[] slope = near.Latent.ModeSlopes[space.Free[j]];
            for (int i = 0; i < guess.Length; i++)
                guess[i] += change[j] * slope[i];
        }

        return guess;
    }

    public override SurfacePoint? At(double[] theta, SurfacePoint? near)
    {
        (double logPrior, double[] priorGradient) = Space.LogPrior(theta);
        if (!double.IsFinite(logPrior))
            return Fail("a hyperparameter has reached the limit of its range");
        if (
            laplace.Evaluate(
                Space.Values(theta),
                near is null ? null : Guess(Space, near, theta),
                tolerance,
                withGradient
            )
            is not { } latent
        )
            return Fail(laplace.Failure);
        if (AvoidsPoles && latent.IsNearPole && near is { Latent.IsNearPole: false })
            return Fail(Poles);

        double[,] jacobian = Space.Jacobian(theta);
        double[] natural = [.. Space.Free.Select(h => latent.Gradient[h])];
        double[] gradient = SmallMatrix.Vector(theta.Length, j => priorGradient[j] + jacobian.Column(j).Dot(natural));
        return double.IsFinite(latent.LogEvidence + gradient.Sum())
            ? new SurfacePoint(theta, latent.LogEvidence + logPrior, gradient, latent)
            : Fail("the Laplace approximation is not finite");
    }

    private SurfacePoint? Fail(string reason)
    {
        Failure = reason;
        return null;
    }
}

/// <summary>The Laplace approximation on all of an engine's threads.</summary>
internal sealed class SharedSurface(HyperSpace space, Engine engine, Tolerance tolerance) : Surface(space)
{
    public override SurfacePoint? At(double[] theta, SurfacePoint? near) => AtEach([theta], near)[0];

    public override SurfacePoint?[] AlongEach(SurfacePoint from, (double Distance, double[] Direction)[] moves) =>
        AtEach([.. moves.Select(move => from.Theta.Plus(move.Distance, move.Direction))], from);

    private SurfacePoint?[] AtEach(double[][] thetas, SurfacePoint? near)
    {
        (SurfacePoint? Point, string Failure)[] results = engine.Map(thetas.Length, (i, laplace) =>
        {
            var surface = new LaplaceSurface(Space, laplace, tolerance);
            return (surface.At(thetas[i], near), surface.Failure);
        });
        Failure = Array.Find(results, result => result.Point is null).Failure ?? Failure;
        return Array.ConvertAll(results, result => result.Point);
    }
}
