using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The mode of θ with the most mass, and the next if one was seen.</summary>
internal sealed record Modes(Peak Best, Peak? Rival)
{
    // Two scouts start this far from the usual start in every coordinate. Neighbouring coordinates move opposite ways,
    // since rival modes mostly give the same variance to different terms.
    private const double Detour = 2.5;

    // A coordinate within this many sds of the known mode has arrived there.
    private const double Basin = 2;

    /// <summary>Searches from the usual start, and sends scouts from two others. A refit trusts the earlier fit's scouts.</summary>
    public static Modes Find(Surface surface, SearchGoal goal, WarmStart? warm)
    {
        surface.Engine.Tracker.Begin(FitPhase.Search);
        var search = new ModeSearch(surface, goal);
        Peak first = search.Find(warm);
        if (surface.Space.Dimension == 0 || warm is not null)
            return new(first, null);

        double[][] starts = [Detoured(surface.Space.Start(), 1), Detoured(surface.Space.Start(), -1)];
        SurfacePoint cold = first.Mode with { Start = null };
        Peak? other = surface
            .AtEach(starts, cold, Tolerance.ForValues(surface.Engine.Problem), Wanted.Gradient)
            .OfType<SurfacePoint>()
            .Select(scout => Follow(scout, surface, search, first))
            .OfType<Peak>()
            .MaxBy(peak => peak.LogMass);
        return other?.LogMass > first.LogMass ? new(other, first) : new(first, other);
    }

    private static double[] Detoured(double[] start, int side) =>
        SmallMatrix.Vector(start.Length, j => start[j] + (j % 2 == 0 ? side : -side) * Detour);

    /// <summary>The mode that a scout climbs to; null if it fails, or turns towards the one that is known.</summary>
    private static Peak? Follow(SurfacePoint scout, Surface surface, ModeSearch search, Peak known)
    {
        double[] deviations = known.Deviations;
        bool IsDrawnIn(SurfacePoint point, int j)
        {
            double gap = known.Mode.Theta[j] - point.Theta[j];
            bool isNear = Math.Abs(gap) < Basin * deviations[j];

            // One that has moved away and only then turns back has stepped over something.
            bool hasStrayed =
                Math.Abs(gap) > Math.Abs(known.Mode.Theta[j] - scout.Theta[j]) && gap * scout.Gradient[j] < 0;
            return isNear || (gap * point.Gradient[j] > 0 && !hasStrayed);
        }

        bool IsHeadingHome(SurfacePoint point) => Enumerable.Range(0, deviations.Length).All(j => IsDrawnIn(point, j));

        // Each coordinate's first step is long, whatever its slope.
        double Reach(int j) => Climb.LongestStep / 2 / Math.Max(Math.Abs(scout.Gradient[j]), 0.1);
        var climb = new Climb(surface, scout, SmallMatrix.Of(deviations.Length, (i, j) => i == j ? Reach(j) : 0));
        climb.Ascend(SearchGoal.Rough.Aim, SearchGoal.Exact.Acceptable, IsHeadingHome);
        if (IsHeadingHome(climb.Point))
            return null;

        Peak? peak = search.TryFrom(climb.Point.Theta, climb.Point);
        bool IsApart(Peak other) =>
            deviations.Where((sd, j) => Math.Abs(other.Mode.Theta[j] - known.Mode.Theta[j]) > Basin * sd).Any();
        return peak is { IsRough: false } && IsApart(peak) ? peak : null;
    }
}
