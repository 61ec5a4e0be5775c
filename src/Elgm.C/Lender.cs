using System.Runtime.InteropServices;
using System.Text;

namespace Elgm.C;

/// <summary><c>elgm_texts</c>.</summary>
internal readonly record struct TextList(int Count, nint Values);

/// <summary>Native memory that a handle lends to C, and frees with itself.</summary>
internal unsafe class Lender : IDisposable
{
    private readonly Stack<nint> _blocks = [];

    public void Dispose()
    {
        while (_blocks.TryPop(out nint block))
            NativeMemory.Free((void*)block);
    }

    /// <summary>UTF-8 that ends in a zero.</summary>
    protected nint Text(string text)
    {
        int length = Encoding.UTF8.GetByteCount(text);
        byte* bytes = Allocate<byte>(length + 1L);
        Encoding.UTF8.GetBytes(text, new Span<byte>(bytes, length));
        bytes[length] = 0;
        return (nint)bytes;
    }

    protected nint Texts(IReadOnlyList<string> texts)
    {
        nint* pointers = Allocate<nint>(texts.Count);
        for (int k = 0; k < texts.Count; k++)
            pointers[k] = Text(texts[k]);
        return (nint)pointers;
    }

    protected TextList List(IReadOnlyList<string> texts) => new(texts.Count, Texts(texts));

    /// <summary>Room for so many values, which may be more than an array or a span can hold.</summary>
    protected T* Allocate<T>(long count)
        where T : unmanaged
    {
        var block = (T*)NativeMemory.Alloc((nuint)count, (nuint)sizeof(T));
        _blocks.Push((nint)block);
        return block;
    }
}
