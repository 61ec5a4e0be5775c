using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>Finds a mode of the hyperparameters, and the curvature there from differences of exact gradients.</summary>
internal sealed class ModeSearch(Surface surface, SearchGoal goal)
{
    /// <summary>Why rounding error can rule a fit, and what to do.</summary>
    public const string Stiffness =
        "a latent term is far smoother than the spacing of its values; use fewer of them, as with s(t) in place of rw2(t)";

    private const int MostRounds = 6;

    // Differences are good only if the axes that they were taken along had the right length, within this factor.
    private const double MostResizing = 4;

    // Rounding error in the log density that can keep a search from settling.
    private const double Noisy = 1e-4;

    private readonly Tolerance _tolerance = Tolerance.ForDifferences(surface.Engine.Problem);

    /// <summary>The mode from where an earlier fit ended or, failing that, from the hyperparameters' own starts.</summary>
    public Peak Find(WarmStart? warm) =>
        (warm is null ? null : TryFrom(warm.Mode.Theta, warm.Mode, warm.Spread)) ?? From(surface.Space.Start());

    /// <summary>The mode from a start, and perhaps a point near it and a guess at the curvature.</summary>
    public Peak From(double[] start, SurfacePoint? near = null, Ellipsoid? guess = null)
    {
        if (start.Length == 0)
            return new(Begin(start, near, Tolerance.Tight, Wanted.Moments), new([], 0), 0);

        return From(Begin(start, near, _tolerance, near is null ? Wanted.Gradient : goal.FromProbes), guess);
    }

    /// <summary>The mode from a point of the surface.</summary>
    public Peak From(SurfacePoint first, Ellipsoid? guess)
    {
        if (first.Theta.Length == 0)
            return new(first, new([], 0), 0);

        var climb = new Climb(
            surface,
            first,
            guess?.Covariance() ?? Climb.FirstCovariance(surface, first),
            goal.FromProbes
        );
        if (Settle(climb) is { } peak)
            return peak;

        bool isBlocked = surface.Failure == Surface.Poles;
        if (isBlocked && Straddle(climb, Ellipsoid.Of(Climb.FirstCovariance(surface, first))!) is { } middle)
            return middle;
        throw surface.Failed(
            climb.Point.Theta,
            $"the search did not settle on a mode of the hyperparameters; {Cause(climb.Point, isBlocked)}"
        );
    }

    /// <summary>As <see cref="From(double[], SurfacePoint, Ellipsoid)"/>, but null if it fails.</summary>
    public Peak? TryFrom(double[] start, SurfacePoint? near = null, Ellipsoid? guess = null)
    {
        try
        {
            return From(start, near, guess);
        }
        catch (FitException)
        {
            return null;
        }
    }

    private static string Cause(SurfacePoint last, bool isBlocked)
    {
        if (last.Rounding > Noisy)
            return Stiffness;
        if (isBlocked || last.IsNearPole)
            return Surface.Poles;
        return "the data may say too little for these priors, or be fitted exactly";
    }

    private SurfacePoint Begin(double[] start, SurfacePoint? near, Tolerance tolerance, Wanted wanted) =>
        surface.At(start, near, tolerance, wanted) ?? throw surface.Failed(start, surface.Failure);

    /// <summary>Climbs and measures the curvature in turn, until the two agree that the mode is reached.</summary>
    private Peak? Settle(Climb climb)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            // A rough start that does not settle at once is made exact, which is surer.
            SearchGoal now = round < 2 ? goal : SearchGoal.Exact;
            climb.Ascend(now.Aim * climb.Point.Theta.Length, Math.Min(now.Acceptable, SearchGoal.Exact.Acceptable));
            SurfacePoint top = climb.Point;
            Ellipsoid rough = Ellipsoid.Of(climb.Covariance) ?? Ellipsoid.Of(Climb.FirstCovariance(surface, top))!;
            Probes probes = Probe(top, rough, now.ProbeStep, now.FromProbes);
            Ellipsoid? measured = probes.Spread(rough);

            // Over a skewed posterior wide differences may be no curvature, and it is enough that every probe is lower.
            if (!now.IsLocal && measured is null && probes.AreAllBelow(top))
                return new Peak(top, rough, climb.Iterations);
            if (measured is null)
            {
                climb.Covariance = Climb.FirstCovariance(surface, top);
                continue;
            }

            climb.Covariance = measured.Covariance();
            double allowed = round < 2 ? Math.Sqrt(now.Aim * now.Acceptable) : now.Acceptable;
            if (
                HasAboutSameSize(measured, rough)
                && measured.Decrement(top.Gradient) < allowed * Math.Sqrt(top.Theta.Length)
            )
                return new Peak(top, measured, climb.Iterations);
        }

        return null;
    }

    private static bool HasAboutSameSize(Ellipsoid measured, Ellipsoid rough) =>
        Enumerable
            .Range(0, rough.Dimension)
            .All(a => measured.Axes[a][a] / rough.Axes[a][a] is > 1 / MostResizing and < MostResizing);

    /// <summary>The middle of a posterior whose top is a pole: Newton's steps on gradients an sd or so to each side, which miss it.</summary>
    private Peak? Straddle(Climb climb, Ellipsoid spread)
    {
        SurfacePoint point = climb.Point;
        for (int round = 0; round < 3 * MostRounds; round++)
        {
            // Each round takes another width, so that a probe that meets a pole is not tried again.
            Probes probes = Probe(point, spread, 1 + 0.3 * (round % 4), Wanted.Gradient);
            if (probes.Spread(spread) is not { } next)
                continue;

            double[] gradient = probes.MeanGradient();
            double[] step = next.Covariance().Times(gradient);
            bool isSettled = step.Dot(gradient) < 0.1 && Math.Abs(next.LogVolume - spread.LogVolume) < 0.5;
            double length = Math.Min(1, Climb.LongestStep / step.Max(Math.Abs));
            point = surface.At(point.Theta.Plus(length, step), point, _tolerance) ?? point;
            spread = next;
            if (isSettled)
                return new(point, spread, climb.Iterations + round) { IsRough = true };
        }

        return null;
    }

    private Probes Probe(SurfacePoint centre, Ellipsoid spread, double step, Wanted wanted)
    {
        double[] steps = Array.ConvertAll(spread.Axes, axis => Math.Min(step, Climb.LongestStep / axis.Max(Math.Abs)));
        double[] Beside(int axis, int side) => centre.Theta.Plus(side * steps[axis], spread.Axes[axis]);

        IEnumerable<int> axes = Enumerable.Range(0, spread.Dimension);
        double[][] places = [.. axes.Select(axis => Beside(axis, 1)), .. axes.Select(axis => Beside(axis, -1))];
        Tolerance tolerance = step < 1 ? _tolerance : Tolerance.ForValues(surface.Engine.Problem);
        return new(surface.AtEach(places, centre, tolerance, wanted), steps);
    }

    /// <summary>The surface a step along each axis, and then a step back along each.</summary>
    private sealed record Probes(SurfacePoint?[] Points, double[] Steps)
    {
        public bool AreAllBelow(SurfacePoint top) =>
            Array.TrueForAll(Points, point => point is null || point.Value < top.Value)
            && Array.Exists(Points, point => point is not null);

        public double[] MeanGradient() =>
            SmallMatrix.Vector(Steps.Length, j => Points.Average(point => point!.Gradient[j]));

        /// <summary>The ellipsoid that fits their gradients; null if one failed, or the surface is not concave.</summary>
        public Ellipsoid? Spread(Ellipsoid along)
        {
            if (Points.Contains(null))
                return null;

            // The curvature between axes a and b is −Lᵦᵀ (g(θ + h Lₐ) − g(θ − h Lₐ)) / 2h, made symmetric.
            double[][] falls =
            [
                .. Steps.Select((_, a) => Points[Steps.Length + a]!.Gradient.Plus(-1, Points[a]!.Gradient)),
            ];
            double Curvature(int a, int b) => falls[a].Dot(along.Axes[b]) / (2 * Steps[a]);
            return along.Refit(SmallMatrix.Of(Steps.Length, (a, b) => (Curvature(a, b) + Curvature(b, a)) / 2));
        }
    }
}
