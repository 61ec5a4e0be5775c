using System.Diagnostics;

namespace Elgm;

/// <summary>A stage of a fit. Later releases may add stages, and a fit may come back to one.</summary>
public enum FitPhase
{
    /// <summary>Sorting and merging the rows, and analysing the sparsity.</summary>
    Prepare,

    /// <summary>Finding the mode of the hyperparameters.</summary>
    Search,

    /// <summary>Tracing their densities.</summary>
    Trace,

    /// <summary>Visiting the quadrature's nodes.</summary>
    Quadrature,

    /// <summary>Sampling the latent field, to check the approximation or refine it.</summary>
    Sampling,
}

/// <summary>How far a fit has come.</summary>
/// <param name="Phase">What it is doing.</param>
/// <param name="Fraction">The share that is done, which is an estimate. It never falls, and is 1 only at the end.</param>
/// <param name="Remaining">The time left at the pace so far; null until there is a pace.</param>
public readonly record struct FitProgress(FitPhase Phase, double Fraction, TimeSpan? Remaining);

/// <summary>Times a fit's phases, and counts its Laplace approximations against a forecast to report its progress.</summary>
internal sealed class Tracker(IProgress<FitProgress>? progress)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _gate = new();
    private readonly double[] _seconds = new double[5], _expected = new double[5];
    private FitPhase _phase;
    private double _done, _fraction;

    public PhaseSeconds Seconds => new(_seconds);

    /// <summary>Sets how many approximations a phase should still take.</summary>
    public void Expect(FitPhase phase, double count) => _expected[(int)phase] = count;

    public void Begin(FitPhase phase)
    {
        Lap();
        _expected[(int)_phase] *= phase == _phase ? 1 : 0;
        _phase = phase;
        Advance(0);
    }

    public void Advance(double count = 1)
    {
        if (progress is null)
            return;
        lock (_gate)
        {
            (_done, _expected[(int)_phase]) = (_done + count, _expected[(int)_phase] - count);
            double left = 1 + _expected.Sum(own => Math.Max(0, own)), spent = _seconds.Skip(1).Sum() + _clock.Elapsed.TotalSeconds;
            _fraction = Math.Max(_fraction, _done / (_done + left));
            progress.Report(new(_phase, _fraction, _done < 2 ? null : TimeSpan.FromSeconds(spent / _done * left)));
        }
    }

    public void Finish()
    {
        Lap();
        progress?.Report(new(_phase, 1, TimeSpan.Zero));
    }

    private void Lap()
    {
        _seconds[(int)_phase] += _clock.Elapsed.TotalSeconds;
        _clock.Restart();
    }
}
