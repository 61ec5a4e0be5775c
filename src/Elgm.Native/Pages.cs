using System.Runtime.InteropServices;

namespace Elgm.Native;

/// <summary>Advice to the kernel about memory.</summary>
internal static unsafe partial class Pages
{
    /// <summary>Asks Linux to back the whole 2 MB stretches of some memory with huge pages. It may decline.</summary>
    public static void PreferHuge(Span<byte> memory)
    {
        const int HugePage = 14;
        const nuint Mask = (2 << 20) - 1;
        fixed (byte* start = memory)
        {
            nuint first = ((nuint)start + Mask) & ~Mask;
            nuint end = ((nuint)start + (nuint)memory.Length) & ~Mask;
            if (OperatingSystem.IsLinux() && end > first)
                _ = Advise(first, end - first, HugePage);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);
}
