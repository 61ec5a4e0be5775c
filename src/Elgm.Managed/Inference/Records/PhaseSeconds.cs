namespace Elgm;

/// <summary>The wall-clock seconds of a fit's phases.</summary>
public sealed class PhaseSeconds
{
    internal PhaseSeconds(double[] byPhase) => ByPhase = byPhase;

    /// <inheritdoc cref="FitPhase.Prepare"/>
    public double Prepare => ByPhase[(int)FitPhase.Prepare];

    /// <inheritdoc cref="FitPhase.Search"/>
    public double Search => ByPhase[(int)FitPhase.Search];

    /// <inheritdoc cref="FitPhase.Trace"/>
    public double Trace => ByPhase[(int)FitPhase.Trace];

    /// <inheritdoc cref="FitPhase.Quadrature"/>
    public double Quadrature => ByPhase[(int)FitPhase.Quadrature];

    /// <inheritdoc cref="FitPhase.Sampling"/>
    public double Sampling => ByPhase[(int)FitPhase.Sampling];

    internal double[] ByPhase { get; }
}
