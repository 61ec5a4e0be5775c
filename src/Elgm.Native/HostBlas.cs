using System.Runtime.InteropServices;

namespace Elgm.Native;

/// <summary>
/// The BLAS that the host program is linked to, as R is. Linux's loader searches it before the shim, so CHOLMOD calls
/// it whatever Elgm has chosen.
/// </summary>
internal static unsafe class HostBlas
{
    public static IEnumerable<ThreadLimit> ThreadLimits => Find("dgemm_") == 0 ? [] : ThreadLimit.Of(Find);

    /// <summary>Whether there is one that takes 64-bit integers, which CHOLMOD does not pass.</summary>
    public static bool HasWideIntegers()
    {
        var dot = (delegate* unmanaged<long*, double*, long*, double*, long*, double>)Find("ddot_");
        if (dot is null)
            return false;

        // This length is 1 in its low half and negative as a whole, and a product of negative length is zero.
        long length = long.MinValue + 1;
        long step = 1;
        double one = 1;
        return dot(&length, &one, &step, &one, &step) == 0;
    }

    private static nint Find(string symbol) =>
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), symbol, out nint address) ? address : 0;
}
