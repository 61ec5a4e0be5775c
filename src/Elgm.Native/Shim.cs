using System.Runtime.InteropServices;

namespace Elgm.Native;

/// <summary>The entry points of the C shim in <c>native/cmake</c>.</summary>
internal static unsafe partial class Shim
{
    private const string Library = "elgm_shim";

    /// <summary>Loads the shim, and gives CHOLMOD's name and version; null if it does not load.</summary>
    public static string? TryLoad()
    {
        if (!NativeLibrary.TryLoad(Library, typeof(Shim).Assembly, null, out _))
            return null;
        int* version = stackalloc int[3];
        CholmodVersion(version);
        return $"CHOLMOD {version[0]}.{version[1]}.{version[2]}";
    }

    [LibraryImport(Library, EntryPoint = "elgm_analysis_new")]
    public static partial nint New();

    [LibraryImport(Library, EntryPoint = "elgm_analysis_free")]
    public static partial void Free(nint analysis);

    [LibraryImport(Library, EntryPoint = "elgm_analyse")]
    public static partial CholmodStatus Analyse(
        nint analysis,
        int size,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> ordering,
        CholmodLayout* layout
    );

    [LibraryImport(Library, EntryPoint = "elgm_cholmod_version")]
    private static partial void CholmodVersion(int* version);
}

/// <summary>What a call into the shim reports.</summary>
internal enum CholmodStatus
{
    Ok,
    OutOfMemory,
    Failed,
}
