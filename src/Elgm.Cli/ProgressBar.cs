using System.Diagnostics;

namespace Elgm.Cli;

/// <summary>One line that is redrawn while a command works, and erased when it ends. A quick command never shows it.</summary>
internal sealed class ProgressBar : IProgress<FitProgress>, IDisposable
{
    private const int Width = 24;
    private const int DelayMilliseconds = 400;
    private const int PeriodMilliseconds = 200;
    private const string EraseToEnd = "\e[K";

    private readonly TextWriter _errors;
    private readonly Timer _timer;
    private readonly Lock _gate = new();
    private readonly Stopwatch _sinceReport = new();
    private string _activity = "reading";
    private FitProgress? _fit;
    private bool _isShown;
    private bool _isOver;

    public ProgressBar(TextWriter errors)
    {
        _errors = errors;
        _timer = new(_ => Draw(), null, DelayMilliseconds, PeriodMilliseconds);
    }

    /// <summary>The line at some time since the last report.</summary>
    public static string Line(string activity, FitProgress? fit, TimeSpan since)
    {
        if (fit is not { Fraction: var fraction, Remaining: var remaining })
            return $"{activity}…";
        string bar = new string('#', (int)(fraction * Width)).PadRight(Width, '.');
        string line = $"[{bar}] {(int)(100 * fraction), 3}% {activity}";
        if (remaining is null)
            return line;
        double seconds = Math.Max(1, Math.Ceiling((remaining.Value - since).TotalSeconds));
        return seconds < 120 ? $"{line}, about {seconds} s left" : $"{line}, about {Math.Round(seconds / 60)} min left";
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
            _activity = activity;
            _fit = fit;
            _sinceReport.Restart();
        }
    }

    public void Dispose()
    {
        _timer.Dispose();
        lock (_gate)
        {
            if (_isShown && !_isOver)
                _errors.Write($"\r{EraseToEnd}");
            _isOver = true;
        }
    }

    private void Draw()
    {
        lock (_gate)
        {
            if (_isOver)
                return;
            _errors.Write($"\r{Line(_activity, _fit, _sinceReport.Elapsed)}{EraseToEnd}");
            _isShown = true;
        }
    }
}
