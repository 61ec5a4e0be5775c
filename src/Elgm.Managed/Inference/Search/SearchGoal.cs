namespace Elgm.Inference;

/// <summary>How closely the mode of θ and its curvature are wanted.</summary>
/// <param name="Aim">The squared distance from the mode, in posterior sds, that is aimed for.</param>
/// <param name="Acceptable">The most that is accepted when noise in the surface stops the search first.</param>
/// <param name="ProbeStep">How many sds to each side the gradients are taken whose differences give the curvature.</param>
/// <param name="FromProbes">What those evaluations give.</param>
internal sealed record SearchGoal(double Aim, double Acceptable, double ProbeStep, Wanted FromProbes)
{
    /// <summary>
    /// For a rule that is laid out by them. A central difference errs by step²/6 of the fourth derivative, which is of
    /// order one at most.
    /// </summary>
    public static SearchGoal Exact { get; } = new(Aim: 1e-5, Acceptable: 1e-2, ProbeStep: 0.05, Wanted.Gradient);

    /// <summary>A start for the surrogate. The probes are far enough out to be its first points, and nodes too.</summary>
    public static SearchGoal Rough { get; } =
        new(Aim: 0.03, Acceptable: 1, ProbeStep: 1.5, Wanted.Gradient | Wanted.Moments);

    /// <summary>Whether the probes measure the curvature at the mode, and not an average over the posterior.</summary>
    public bool IsLocal => ProbeStep < 1;
}
