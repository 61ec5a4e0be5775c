using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>A climb of the surface by BFGS on its exact gradient.</summary>
/// <param name="surface">The surface.</param>
/// <param name="start">The first point.</param>
/// <param name="covariance">A guess at the inverse of the curvature there.</param>
/// <param name="nearTop">What is wanted of the last steps, which may become nodes.</param>
internal sealed class Climb(Surface surface, SurfacePoint start, double[,] covariance, Wanted nearTop = Wanted.Gradient)
{
    /// <summary>No step changes a coordinate by more, so an sd at most by a factor of e², and the latent mode is never far.</summary>
    public const double LongestStep = 2;

    private const int MostIterations = 300;

    // A step from within this squared distance of the mode, in sds, ends in the bulk of the posterior.
    private const double NearTop = 4;

    private readonly Tolerance _tolerance = Tolerance.ForDifferences(surface.Engine.Problem);

    public SurfacePoint Point { get; private set; } = start;

    /// <summary>The inverse of the curvature, as far as it is known.</summary>
    public double[,] Covariance { get; set; } = covariance;

    public int Iterations { get; private set; }

    /// <summary>
    /// A first inverse of the curvature, from a nudge to each coordinate. Each one's own curvature is raised to keep its
    /// step short. Where that is not positive definite its diagonal serves, since sigma's can be a million times an sd's.
    /// </summary>
    public static double[,] FirstCovariance(Surface surface, SurfacePoint at)
    {
        const double Nudge = 0.05;

        // Far from the mode, the correlations are trusted only this much.
        const double Trust = 0.97;

        int size = at.Theta.Length;
        double[] Nudged(int j) => SmallMatrix.Vector(size, i => at.Theta[i] + (i == j ? Nudge : 0));
        double[][] places = [.. Enumerable.Range(0, size).Select(Nudged)];
        SurfacePoint?[] probes = surface.AtEach(
            places,
            at,
            Tolerance.ForDifferences(surface.Engine.Problem),
            Wanted.Gradient
        );

        double Curvature(int i, int j) => probes[j] is { } ahead ? (at.Gradient[i] - ahead.Gradient[i]) / Nudge : 0;
        double Own(int j) => Math.Max(1, Math.Max(Math.Abs(Curvature(j, j)), Math.Abs(at.Gradient[j]) / LongestStep));
        double Shared(int i, int j) => Trust * (Curvature(i, j) + Curvature(j, i)) / 2;

        double[,] curvature = SmallMatrix.Of(size, (i, j) => i == j ? Own(j) : Shared(i, j));
        return curvature.Inverse() ?? SmallMatrix.Of(size, (i, j) => i == j ? 1 / Own(j) : 0);
    }

    /// <summary>Climbs until the mode is near, no step gains, or a point is reached that is enough.</summary>
    /// <param name="aim">The squared distance from the mode that is aimed for, in sds.</param>
    /// <param name="noise">Below this a rise may be rounding error.</param>
    /// <param name="isEnough">Says whether to stop at a point.</param>
    public void Ascend(double aim, double noise, Func<SurfacePoint, bool>? isEnough = null)
    {
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] direction = Covariance.Times(Point.Gradient);
            if (direction.Dot(Point.Gradient) <= aim || isEnough?.Invoke(Point) == true)
                return;
            if (Step(direction, noise) is not { } next)
                return;

            Update(next.Theta.Plus(-1, Point.Theta), Point.Gradient.Plus(-1, next.Gradient));
            Point = next;
            Iterations++;
        }
    }

    /// <summary>Shortens the step until it gains a share of the rise that it promises.</summary>
    private SurfacePoint? Step(double[] direction, double noise)
    {
        double slope = direction.Dot(Point.Gradient);
        double longest = Math.Min(1, LongestStep / direction.Max(Math.Abs));
        Wanted wanted = slope < NearTop ? nearTop : Wanted.Gradient;
        for (double length = longest; length > 1e-6 * longest; length /= 3)
        {
            if (surface.At(Point.Theta.Plus(length, direction), Point, _tolerance, wanted) is not { } next)
                continue;

            double rise = next.Value - Point.Value;
            if (rise >= 1e-4 * length * slope)
                return next;

            // Close to the mode the rise drowns in rounding error, and a flatter slope is the sign of progress.
            if (rise > -noise && slope < noise && Math.Abs(direction.Dot(next.Gradient)) < slope / 2)
                return next;
        }

        return null;
    }

    /// <summary>The BFGS update, for a step s over which the gradient fell by y.</summary>
    private void Update(double[] s, double[] y)
    {
        double[,] c = Covariance;
        double[] cy = c.Times(y);
        double sy = s.Dot(y);
        double ycy = y.Dot(cy);

        // Where the surface is not concave the update would spoil the matrix, and longer steps are what is needed.
        if (!(sy > 0 && sy > 1e-8 * ycy))
        {
            Covariance = SmallMatrix.Of(s.Length, (i, j) => 2 * c[i, j]);
            return;
        }

        // C ← C + ((1 + yᵀCy / sᵀy) ssᵀ − s(Cy)ᵀ − (Cy)sᵀ) / sᵀy
        double Change(int i, int j) => ((1 + ycy / sy) * s[i] * s[j] - s[i] * cy[j] - cy[i] * s[j]) / sy;
        Covariance = SmallMatrix.Of(s.Length, (i, j) => c[i, j] + Change(i, j));
    }
}
