using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>Looks for the mode of θ from the usual start and, unless the problem is large, from two others far from it.</summary>
internal static class ModeHunt
{
    // Neighbouring coordinates move opposite ways, since rival modes mostly give the same variance to different terms.
    private const double Detour = 2.5;

    // A climb that comes within this many sds of the known mode is taken to end there.
    private const double Basin = 2;

    /// <summary>The mode with the most mass, and the next if there is one.</summary>
    public static (Peak Best, Peak? Rival) Find(HyperSpace space, Engine engine, WarmStart? warm, bool keepsCurvature)
    {
        var surface = new SharedSurface(space, engine, engine.Effort.Search);
        if (
            keepsCurvature
            && warm is { Samples.Length: > 0 }
            && OuterSearch.FindNearby(surface, warm, engine.Effort) is { } moved
        )
            return (moved, null);
        Peak first = (
            warm is null ? null : OuterSearch.TryFind(surface, warm.Theta, engine.Effort, warm.Frame, warm.Near)
        ) ?? OuterSearch.Find(surface, space.Start(), engine.Effort);
        if (space.Dimension == 0 || engine.Effort != Effort.Full)
            return (first, null);
        double[,] curvature = first.Frame.Covariance(space.Dimension).Inverse()!;
        bool IsKnown(double[] theta) =>
            theta.Plus(-1, first.Mode.Theta) is var gap && gap.Dot(curvature.Times(gap)) < Basin * Basin * gap.Length;
        Peak? other = engine
            .Map(2, (side, laplace) =>
            {
                double[] start = space
                    .Start()
                    .Plus(Detour, SmallMatrix.Vector(space.Dimension, j => (j + side) % 2 == 0 ? 1 : -1));
                return OuterSearch.FindAnother(
                    new LaplaceSurface(space, laplace, Effort.Frugal.Quadrature),
                    new LaplaceSurface(space, laplace, engine.Effort.Search),
                    start,
                    IsKnown
                );
            })
            .OfType<Peak>()
            .MaxBy(peak => peak.LogMass);
        return other?.LogMass > first.LogMass ? (other, first) : (first, other);
    }
}
