using System.Collections.Concurrent;

namespace Elgm.C;

/// <summary>
/// The objects that C holds. A handle is a number that is never used again, so a stale one is refused and cannot crash.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Live = [];
    private static long _last;

    public static nint Add(object value)
    {
        nint handle = (nint)Interlocked.Increment(ref _last);
        Live[handle] = value;
        return handle;
    }

    public static T Get<T>(nint handle, string kind)
        where T : class =>
        Live.GetValueOrDefault(handle) as T
        ?? throw new InputException($"the {kind} is null, has been freed, or is another kind of handle");

    public static void Free(nint handle)
    {
        if (Live.TryRemove(handle, out object? value))
            (value as IDisposable)?.Dispose();
    }
}
