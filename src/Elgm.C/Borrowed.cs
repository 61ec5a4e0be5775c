using System.Buffers;

namespace Elgm.C;

/// <summary>The caller's own memory, as it is.</summary>
internal sealed unsafe class Borrowed<T>(T* start, int length) : MemoryManager<T>
    where T : unmanaged
{
    public static ReadOnlyMemory<T> Of(T* start, int length) =>
        start is not null && length > 0
            ? new Borrowed<T>(start, length).Memory
            : throw new InputException("a column needs a pointer and at least one row");

    public override Span<T> GetSpan() => new(start, length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

    public override void Unpin() { }

    protected override void Dispose(bool disposing) { }
}
