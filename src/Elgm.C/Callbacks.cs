using System.Text;
using Elgm.Output;

namespace Elgm.C;

/// <summary><c>elgm_callbacks</c>.</summary>
[System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Sequential)]
internal readonly unsafe struct Callbacks
{
    private const int Period = 50;

    private readonly delegate* unmanaged<void*, byte*, double, double, void> _progress;
    private readonly delegate* unmanaged<void*, int> _isCancelled;
    private readonly void* _context;

    /// <summary>With callbacks, the work runs on another thread while this one makes them, since R and Python can be entered only on theirs.</summary>
    public static T Run<T>(Callbacks* callbacks, Func<IProgress<FitProgress>, CancellationToken, T> work)
    {
        var latest = new Latest();
        if (callbacks is null)
            return work(latest, default);
        using var source = new CancellationTokenSource();
        callbacks->Call(latest, source);
        Task<T> task = Task.Factory.StartNew(
            () => work(latest, source.Token),
            default,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        for (bool isDone = false; !isDone; callbacks->Call(latest, source))
            isDone = Task.WaitAny([task], Period) == 0;
        source.Token.ThrowIfCancellationRequested();
        return task.GetAwaiter().GetResult();
    }

    private void Call(Latest latest, CancellationTokenSource source)
    {
        if (_progress is not null && latest.Value?.Value is { } now)
        {
            fixed (byte* phase = Encoding.UTF8.GetBytes($"{Json.Spell(now.Phase)}\0"))
                _progress(_context, phase, now.Fraction, now.Remaining?.TotalSeconds ?? double.NaN);
        }

        if (_isCancelled is not null && !source.IsCancellationRequested && _isCancelled(_context) != 0)
            source.Cancel();
    }

    private sealed class Latest : IProgress<FitProgress>
    {
        public System.Runtime.CompilerServices.StrongBox<FitProgress>? Value { get; private set; }

        public void Report(FitProgress value) => Value = new(value);
    }
}
