using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Elgm.C;

/// <summary>The objects that C holds. A handle is a number that is never used again, so a stale one is refused and cannot crash.</summary>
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

/// <summary>Native memory that a handle lends to C, and frees with itself.</summary>
internal unsafe class Lender : IDisposable
{
    private readonly ConcurrentStack<nint> _blocks = [];

    public nint Text(string text) => Keep(Marshal.StringToCoTaskMemUTF8(text));

    public nint Texts(IReadOnlyList<string> texts) =>
        Copy<nint>([
            [.. texts.Select(Text)],
        ]);

    /// <summary>The rows, end to end.</summary>
    public nint Copy<T>(IReadOnlyList<T[]> rows)
        where T : unmanaged
    {
        nint block = Keep(Marshal.AllocCoTaskMem(checked(rows.Sum(row => row.Length) * sizeof(T))));
        var next = (T*)block;
        foreach (T[] row in rows)
        {
            row.CopyTo(new Span<T>(next, row.Length));
            next += row.Length;
        }

        return block;
    }

    public void Dispose()
    {
        while (_blocks.TryPop(out nint block))
            Marshal.FreeCoTaskMem(block);
    }

    private nint Keep(nint block)
    {
        _blocks.Push(block);
        return block;
    }
}

/// <summary>The caller's own memory, as it is.</summary>
internal sealed unsafe class Borrowed<T>(T* start, int length) : System.Buffers.MemoryManager<T>
    where T : unmanaged
{
    public static ReadOnlyMemory<T> Of(T* start, int length) =>
        start is not null && length > 0
            ? new Borrowed<T>(start, length).Memory
            : throw new InputException("a column needs a pointer and at least one row");

    public override Span<T> GetSpan() => new(start, length);

    public override System.Buffers.MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

    public override void Unpin() { }

    protected override void Dispose(bool disposing) { }
}
