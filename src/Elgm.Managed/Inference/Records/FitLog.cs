using Microsoft.Extensions.Logging;

namespace Elgm.Inference;

/// <summary>What a fit tells the caller's logger.</summary>
internal static partial class FitLog
{
    [LoggerMessage(1, LogLevel.Debug, "The {Phase} phase took {Seconds:F3} s")]
    public static partial void PhaseEnded(this ILogger logger, FitPhase phase, double seconds);

    [LoggerMessage(2, LogLevel.Information, "Fitted {Observations} observations with {Nodes} nodes on {Factorisation}")]
    public static partial void Fitted(this ILogger logger, int observations, int nodes, string factorisation);

    [LoggerMessage(3, LogLevel.Warning, "{Warning}")]
    public static partial void Warned(this ILogger logger, string warning);
}
