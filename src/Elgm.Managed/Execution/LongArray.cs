using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Elgm.Execution;

/// <summary>
/// Arrays as long as the data. In a virtual machine the first touch of each 4 kB page can take 10 µs, which is more than
/// the work done on it, so these ask for huge pages.
/// </summary>
internal static class LongArray
{
    /// <summary>An array whose values must be written before they are read.</summary>
    public static T[] Unset<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        int longestAsBytes = int.MaxValue / Unsafe.SizeOf<T>();
        Native.Pages.PreferHuge(MemoryMarshal.AsBytes(array.AsSpan(0, Math.Min(length, longestAsBytes))));
        return array;
    }

    public static T[] Zeros<T>(int length)
        where T : unmanaged
    {
        T[] array = Unset<T>(length);
        Array.Clear(array);
        return array;
    }
}
