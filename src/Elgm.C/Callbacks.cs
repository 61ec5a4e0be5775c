using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Elgm.Output;

namespace Elgm.C;

/// <summary><c>elgm_callbacks</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct Callbacks
{
    // Between calls: about 20 a second, as the header says.
    private const int Milliseconds = 50;

    private readonly delegate* unmanaged<void*, byte*, double, double, void> _progress;
    private readonly delegate* unmanaged<void*, int> _isCancelled;
    private readonly void* _context;

    /// <summary>
    /// With callbacks, the work runs on another thread while this one makes them, since R and Python can be entered
    /// only on theirs.
    /// </summary>
    public static T Run<T>(Callbacks* callbacks, Func<IProgress<FitProgress>, CancellationToken, T> work)
    {
        var progress = new LatestProgress();
        if (callbacks is null)
            return work(progress, CancellationToken.None);

        using var source = new CancellationTokenSource();
        callbacks->Call(progress, source);
        Task<T> task = Task.Factory.StartNew(
            () => work(progress, source.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        bool isDone = false;
        while (!isDone)
        {
            isDone = Task.WaitAny([task], Milliseconds) == 0;
            callbacks->Call(progress, source);
        }

        // A result that was finished too late is never handed over, so nobody else would free it.
        if (source.IsCancellationRequested && task.IsCompletedSuccessfully)
            (task.Result as IDisposable)?.Dispose();
        source.Token.ThrowIfCancellationRequested();
        return task.GetAwaiter().GetResult();
    }

    private void Call(LatestProgress progress, CancellationTokenSource source)
    {
        if (_progress is not null && progress.Latest is { } now)
        {
            fixed (byte* phase = Encoding.UTF8.GetBytes($"{Json.Spell(now.Phase)}\0"))
                _progress(_context, phase, now.Fraction, now.Remaining?.TotalSeconds ?? double.NaN);
        }

        if (_isCancelled is not null && !source.IsCancellationRequested && _isCancelled(_context) != 0)
            source.Cancel();
    }

    private sealed class LatestProgress : IProgress<FitProgress>
    {
        // Boxed, so that the other thread reads a whole report.
        private StrongBox<FitProgress>? _latest;

        public FitProgress? Latest => _latest?.Value;

        public void Report(FitProgress value) => _latest = new(value);
    }
}
