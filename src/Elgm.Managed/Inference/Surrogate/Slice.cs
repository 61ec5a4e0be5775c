using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The surface with one coordinate held at a value.</summary>
/// <param name="Centre">The conditional mode of the other coordinates, or a point near it.</param>
/// <param name="Frame">Their axes there.</param>
/// <param name="Ridge">How the centre moves when the held coordinate moves by its sd at the mode.</param>
internal sealed record Slice(SurfacePoint Centre, Frame Frame, double[] Ridge)
{
    // The centre may be a fifth of an sd from the mode, since the axes are integrated from wherever it is.
    private const double CentreTolerance = 0.04;

    private const double DifferenceStep = 0.25;

    // A frame whose log volume jumps by more than this was measured at a flat spot, and the last one serves better.
    private const double LargestJump = 3;

    /// <summary>The slice at a distance along the ridge; null if the surface cannot be computed there.</summary>
    public Slice? Move(Surface surface, double distance)
    {
        if (distance == 0)
            return this;
        if (surface.Along(Centre, distance, Ridge) is not { } point)
            return null;
        double[,] covariance = Frame.Covariance(Ridge.Length);
        OuterSearch.Climb(surface, ref point, ref covariance, CentreTolerance, noise: 0);
        Frame? refitted = Frame.Refit(surface, point, DifferenceStep, central: false);
        double[] chord = SmallMatrix.Vector(Ridge.Length, j => (point.Theta[j] - Centre.Theta[j]) / distance);
        return new Slice(
            point,
            refitted is not null && Math.Abs(refitted.LogVolume - Frame.LogVolume) < LargestJump ? refitted : Frame,
            chord
        );
    }
}
