using System.Diagnostics;

namespace Elgm.Cli;

/// <summary>One line that is redrawn while a command works, and erased when it ends. A quick command never shows it.</summary>
internal sealed class ProgressBar : IProgress<FitProgress>, IDisposable
{
    private const int Width = 24,
        Delay = 400,
        Period = 200;

    private readonly TextWriter _errors;
    private readonly Timer _timer;
    private readonly Lock _gate = new();
    private readonly Stopwatch _sinceReport = new();
    private (string Activity, FitProgress? Fit) _state = ("reading", null);
    private bool _isShown,
        _isOver;

    public ProgressBar(TextWriter errors) => (_errors, _timer) = (errors, new(_ => Draw(), null, Delay, Period));

    public static string Line(string activity, FitProgress? fit, TimeSpan since)
    {
        if (fit is not { Fraction: var fraction, Remaining: var remaining })
            return $"{activity}…";
        double left = Math.Max(1, Math.Ceiling((remaining - since)?.TotalSeconds ?? 0));
        string time =
            remaining is null ? ""
            : left < 120 ? $", about {left} s left"
            : $", about {Math.Round(left / 60)} min left";
        return $"[{new string('#', (int)(fraction * Width)).PadRight(Width, '.')}] {(int)(100 * fraction), 3}% {activity}{time}";
    }

    public void Report(FitProgress value) =>
        Show(
            value.Phase switch
            {
                FitPhase.Prepare => "preparing",
                FitPhase.Search => "finding the mode",
                FitPhase.Trace => "tracing densities",
                FitPhase.Quadrature => "integrating",
                _ => "sampling",
            },
            value
        );

    public void Show(string activity, FitProgress? fit = null)
    {
        lock (_gate)
        {
            _state = (activity, fit);
            _sinceReport.Restart();
        }
    }

    public void Dispose()
    {
        _timer.Dispose();
        lock (_gate)
        {
            _errors.Write(_isShown && !_isOver ? "\r\e[K" : "");
            _isOver = true;
        }
    }

    private void Draw()
    {
        lock (_gate)
        {
            _errors.Write(_isOver ? "" : $"\r{Line(_state.Activity, _state.Fit, _sinceReport.Elapsed)}\e[K");
            _isShown = true;
        }
    }
}
