using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The mode of the hyperparameters, and the frame L with LLᵀ the inverse of the curvature there.</summary>
internal sealed record Peak(SurfacePoint Mode, Frame Frame, int Iterations)
{
    /// <summary>Whether a pole hid the mode, so that this is only the middle of the mass.</summary>
    public bool IsRough { get; init; }

    /// <summary>The sd of each coordinate, by that curvature.</summary>
    public double[] Deviations { get; } =
        SmallMatrix.Vector(Mode.Theta.Length, j => Math.Sqrt(Frame.Axes.Sum(axis => axis[j] * axis[j])));

    /// <summary>The log of the mass about the mode, up to a constant.</summary>
    public double LogMass => Mode.Value + Frame.LogVolume;

    /// <summary>What a change in the surface's gradient is multiplied by to give the shift in one coordinate, in its sds.</summary>
    public double[] Leverage(int coordinate) =>
        Frame.Place(
            new double[Deviations.Length],
            [.. Frame.Axes.Select(axis => axis[coordinate] / Deviations[coordinate])]
        );
}

/// <summary>Finds the mode of the hyperparameters by BFGS on the exact gradient.</summary>
internal static class OuterSearch
{
    /// <summary>Why rounding error can rule a fit, and what to do.</summary>
    public const string Stiffness =
        "a latent term is far smoother than the spacing of its values; use fewer of them, as with s(t) in place of rw2(t)";

    private const int MostIterations = 300,
        MostRounds = 6;

    // No step changes a coordinate by more, so an sd at most by a factor of e² and the latent mode is never far.
    private const double LongestStep = 2;

    /// <summary>The mode, from a start and perhaps guesses at the frame and the latent field.</summary>
    public static Peak Find(
        Surface surface,
        double[] start,
        Effort effort,
        Frame? guess = null,
        SurfacePoint? near = null
    )
    {
        SurfacePoint first = surface.At(start, near) ?? throw Failed(surface, start, surface.Failure),
            point = first;
        double[,] covariance = guess?.Covariance(start.Length) ?? FirstCovariance(surface, point);
        int iterations = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            iterations += Climb(surface, ref point, ref covariance, effort.Aim, effort.Acceptable);
            Frame rough = Frame.Of(covariance) ?? Frame.Of(FirstCovariance(surface, point))!;
            if (rough.Refit(surface, point, effort.DifferenceStep, central: true) is not { } frame)
            {
                covariance = FirstCovariance(surface, point);
                continue;
            }

            // The differences are good only if the rough frame had about the right size.
            covariance = frame.Covariance(start.Length);
            bool sized = frame
                .Axes.Index()
                .All(axis => axis.Item[axis.Index] / rough.Axes[axis.Index][axis.Index] is > 0.25 and < 4);
            if (
                sized
                && point.Gradient.Dot(covariance.Times(point.Gradient))
                    < (round < 2 ? Math.Sqrt(effort.Aim * effort.Acceptable) : effort.Acceptable)
            )
                return new Peak(point, frame, iterations);
        }

        bool isBlocked = surface.Failure == LaplaceSurface.Poles;
        if (isBlocked && Straddle(surface, point, Frame.Of(FirstCovariance(surface, first))!, iterations) is { } middle)
            return middle;
        throw Failed(
            surface,
            point.Theta,
            "the search did not settle on a mode of the hyperparameters; "
                + (
                    point.Latent.Rounding > 1e-4 ? Stiffness
                    : isBlocked || point.Latent.IsNearPole ? LaplaceSurface.Poles
                    : "the data may say too little for these priors, or be fitted exactly"
                )
        );
    }

    /// <summary>The mode from another start, approached on a rough surface; null if the climb fails or reaches a place that is already known.</summary>
    public static Peak? FindAnother(Surface rough, Surface surface, double[] start, Func<double[], bool> isKnown)
    {
        if (isKnown(start) || rough.At(start, null) is not { } point)
            return null;
        double[,] covariance = FirstCovariance(rough, point);
        Climb(rough, ref point, ref covariance, Effort.Frugal.Aim, Effort.Frugal.Acceptable, isKnown);
        return
            !isKnown(point.Theta)
            && TryFind(surface, point.Theta, Effort.Full) is { IsRough: false } peak
            && !isKnown(peak.Mode.Theta)
            ? peak
            : null;
    }

    /// <summary>The mode with an earlier fit's frame; null unless it is within an sd of the earlier mode, and soon found.</summary>
    public static Peak? FindNearby(Surface surface, WarmStart warm, Effort effort)
    {
        double[,] covariance = warm.Frame.Covariance(warm.Theta.Length);
        double Remaining(SurfacePoint at) => warm.Frame.Axes.Sum(axis => Math.Pow(axis.Dot(at.Gradient), 2));
        if (surface.At(warm.Theta, warm.Near) is not { } point || Remaining(point) > 1)
            return null;
        int iterations = Climb(surface, ref point, ref covariance, effort.Aim, effort.Acceptable);
        return iterations <= 3 && Remaining(point) < effort.Acceptable ? new Peak(point, warm.Frame, iterations) : null;
    }

    /// <summary>As <see cref="Find"/>, but null if it fails.</summary>
    public static Peak? TryFind(
        Surface surface,
        double[] start,
        Effort effort,
        Frame? guess = null,
        SurfacePoint? near = null
    )
    {
        try
        {
            return Find(surface, start, effort, guess, near);
        }
        catch (FitException)
        {
            return null;
        }
    }

    /// <summary>Climbs within the space that <paramref name="covariance"/> spans, which it updates, and counts the steps.</summary>
    public static int Climb(
        Surface surface,
        ref SurfacePoint point,
        ref double[,] covariance,
        double tolerance,
        double noise,
        Func<double[], bool>? isEnough = null
    )
    {
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] direction = covariance.Times(point.Gradient);
            if (
                direction.Dot(point.Gradient) <= tolerance
                || isEnough?.Invoke(point.Theta) == true
                || Step(surface, point, direction, noise) is not { } next
            )
                return iteration;
            covariance = Update(covariance, next.Theta.Plus(-1, point.Theta), point.Gradient.Plus(-1, next.Gradient));
            point = next;
        }

        return MostIterations;
    }

    /// <summary>The middle of a posterior whose top is a pole: Newton's steps on the gradients an sd or so to each side, which miss it.</summary>
    private static Peak? Straddle(Surface surface, SurfacePoint point, Frame frame, int iterations)
    {
        // Each round takes another width, so that a probe that meets a pole is not tried again.
        for (int round = 0; round < 3 * MostRounds; round++)
        {
            double width = 1 + 0.3 * (round % 4);
            SurfacePoint?[] probes = frame.Probe(surface, point, width, central: true);
            if (frame.Refit(point, probes, width) is not { } next)
                continue;
            double[] gradient = SmallMatrix.Vector(point.Theta.Length, j =>
                    probes.Average(probe => probe!.Gradient[j])
                ),
                step = next.Covariance(gradient.Length).Times(gradient);
            bool isSettled = step.Dot(gradient) < 0.1 && Math.Abs(next.LogVolume - frame.LogVolume) < 0.5;
            (point, frame) = (surface.Along(point, Math.Min(1, LongestStep / step.Max(Math.Abs)), step) ?? point, next);
            if (isSettled)
                return new(point, frame, iterations + round) { IsRough = true };
        }

        return null;
    }

    private static SurfacePoint? Step(Surface surface, SurfacePoint from, double[] direction, double noise)
    {
        double slope = direction.Dot(from.Gradient),
            longest = Math.Min(1, LongestStep / direction.Max(Math.Abs));
        for (double length = longest; length > 1e-6 * longest; length /= 3)
        {
            if (surface.Along(from, length, direction) is not { } next)
                continue;

            // Close to the mode the rise drowns in rounding error, and a flatter slope is the sign of progress.
            double rise = next.Value - from.Value;
            if (
                rise >= 1e-4 * length * slope
                || (rise > -noise && slope < noise && Math.Abs(direction.Dot(next.Gradient)) < slope / 2)
            )
                return next;
        }

        return null;
    }

    /// <summary>The BFGS update of the inverse curvature, for a step s over which the gradient fell by y.</summary>
    private static double[,] Update(double[,] c, double[] s, double[] y)
    {
        double[] cy = c.Times(y);
        double sy = s.Dot(y),
            ycy = y.Dot(cy);

        // Where the surface is not concave the update would spoil the matrix, and longer steps are what is needed.
        return sy > 1e-8 * ycy && sy > 0
            ? SmallMatrix.Of(s.Length, (i, j) =>
                c[i, j] + ((1 + ycy / sy) * s[i] * s[j] - s[i] * cy[j] - cy[i] * s[j]) / sy
            )
            : SmallMatrix.Of(s.Length, (i, j) => 2 * c[i, j]);
    }

    /// <summary>
    /// The inverse of the curvature, with each coordinate's own raised to keep its step short. Where that is not positive
    /// definite its diagonal serves, since sigma's can be a million times an sd's.
    /// </summary>
    private static double[,] FirstCovariance(Surface surface, SurfacePoint at)
    {
        // Far from the mode, the correlations are trusted only this much.
        const double Nudge = 0.05,
            Trust = 0.97;
        int size = at.Theta.Length;
        SurfacePoint?[] probes = surface.AlongEach(
            at,
            [.. at.Theta.Select((_, j) => (Nudge, SmallMatrix.Vector(size, i => i == j ? 1 : 0)))]
        );
        double Curvature(int i, int j) => probes[j] is { } ahead ? (at.Gradient[i] - ahead.Gradient[i]) / Nudge : 0;
        double[] own = SmallMatrix.Vector(size, j =>
            Math.Max(1, Math.Max(Math.Abs(Curvature(j, j)), Math.Abs(at.Gradient[j]) / LongestStep))
        );
        return SmallMatrix
            .Of(size, (i, j) => i == j ? own[j] : Trust * (Curvature(i, j) + Curvature(j, i)) / 2)
            .Inverse()
            ?? SmallMatrix.Of(size, (i, j) => i == j ? 1 / own[j] : 0);
    }

    private static FitException Failed(Surface surface, double[] theta, string reason) =>
        new(
            theta.Length == 0
                ? $"the fit failed: {reason}"
                : $"the fit failed at {surface.Space.Describe(theta)}: {reason}"
        );
}
