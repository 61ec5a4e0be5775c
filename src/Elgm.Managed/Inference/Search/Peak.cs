namespace Elgm.Inference;

/// <summary>A mode of the hyperparameters.</summary>
/// <param name="Mode">θ̂.</param>
/// <param name="Spread">The L with LLᵀ the inverse of the curvature there.</param>
/// <param name="Iterations">The steps that it took to find.</param>
internal sealed record Peak(SurfacePoint Mode, Ellipsoid Spread, int Iterations)
{
    /// <summary>Whether a pole hid the mode, so that this is only the middle of the mass.</summary>
    public bool IsRough { get; init; }

    /// <summary>The sd of each coordinate, by that curvature.</summary>
    public double[] Deviations => Spread.Deviations();

    /// <summary>The log of the mass about the mode, up to a constant.</summary>
    public double LogMass => Mode.Value + Spread.LogVolume;

    /// <summary>What a change in the surface's gradient is multiplied by to give the shift in one coordinate, in its sds.</summary>
    public double[] Leverage(int coordinate)
    {
        double sd = Math.Sqrt(Spread.Axes.Sum(axis => axis[coordinate] * axis[coordinate]));
        return Spread.Place(new double[Spread.Dimension], [.. Spread.Axes.Select(axis => axis[coordinate] / sd)]);
    }
}
