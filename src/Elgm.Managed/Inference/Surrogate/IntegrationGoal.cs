namespace Elgm.Inference;

/// <summary>What is asked of the <see cref="Integrator"/>.</summary>
/// <param name="Aim">The error in any hyperparameter's summary that is aimed for, in its posterior sds.</param>
/// <param name="KeepsMoments">Whether its points will be nodes, and so need their latent moments.</param>
/// <param name="FindsMode">Whether the search left the mode rough, for the surrogate to find.</param>
internal sealed record IntegrationGoal(double Aim, bool KeepsMoments, bool FindsMode)
{
    public const double UsualAim = 0.015;
}
