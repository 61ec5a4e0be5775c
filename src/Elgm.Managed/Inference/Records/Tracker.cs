using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Elgm.Inference;

/// <summary>Times a fit's phases, and counts its Laplace approximations against a forecast to report its progress.</summary>
internal sealed class Tracker(IProgress<FitProgress>? progress, ILogger? logger = null)
{
    private static readonly FitPhase[] Phases = Enum.GetValues<FitPhase>();

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _gate = new();
    private readonly double[] _seconds = new double[Phases.Length];
    private readonly double[] _expected = new double[Phases.Length];
    private FitPhase _phase;
    private double _done;
    private double _fraction;

    public PhaseSeconds Seconds => new(_seconds);

    /// <summary>Sets how many approximations a phase should still take.</summary>
    public void Expect(FitPhase phase, double count) => _expected[(int)phase] = count;

    public void Begin(FitPhase phase)
    {
        Lap();
        if (phase != _phase)
            Expect(_phase, 0);
        _phase = phase;
        Advance(0);
    }

    public void Advance(double count = 1)
    {
        if (progress is null)
            return;
        lock (_gate)
        {
            _done += count;
            _expected[(int)_phase] -= count;
            double left = 1 + _expected.Sum(own => Math.Max(0, own));
            double spent = _seconds.Sum() - _seconds[(int)FitPhase.Prepare] + _clock.Elapsed.TotalSeconds;
            _fraction = Math.Max(_fraction, _done / (_done + left));
            progress.Report(new(_phase, _fraction, _done < 2 ? null : TimeSpan.FromSeconds(spent / _done * left)));
        }
    }

    public void Finish()
    {
        Lap();
        foreach (FitPhase phase in Phases)
            logger?.PhaseEnded(phase, _seconds[(int)phase]);
        progress?.Report(new(_phase, 1, TimeSpan.Zero));
    }

    private void Lap()
    {
        _seconds[(int)_phase] += _clock.Elapsed.TotalSeconds;
        _clock.Restart();
    }
}
