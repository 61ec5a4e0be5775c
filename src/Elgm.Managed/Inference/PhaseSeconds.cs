namespace Elgm;

/// <summary>The wall-clock seconds of a fit's phases.</summary>
public sealed class PhaseSeconds
{
    private readonly System.Diagnostics.Stopwatch _clock = System.Diagnostics.Stopwatch.StartNew();

    internal PhaseSeconds()
    {
    }

    /// <summary>Sorting and merging the rows, and analysing the pattern of the latent field's curvature.</summary>
    public double Prepare { get; internal set; }

    /// <summary>Finding the mode and curvature of the hyperparameters.</summary>
    public double Search { get; internal set; }

    /// <summary>Tracing their densities.</summary>
    public double Trace { get; internal set; }

    /// <summary>Visiting the quadrature's nodes.</summary>
    public double Quadrature { get; internal set; }

    /// <summary>Sampling the latent field, to check the Laplace approximation or to refine it.</summary>
    public double Sampling { get; internal set; }

    /// <summary>The seconds since the last call.</summary>
    internal double Lap()
    {
        double seconds = _clock.Elapsed.TotalSeconds;
        _clock.Restart();
        return seconds;
    }
}
