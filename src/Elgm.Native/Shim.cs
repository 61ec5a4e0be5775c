using System.Runtime.InteropServices;

namespace Elgm.Native;

/// <summary>The entry points of the C shim in <c>native/cmake</c>.</summary>
internal static unsafe partial class Shim
{
    private const string Library = "elgm_shim";

    /// <summary>Loads the shim and has CHOLMOD call <paramref name="blas"/>; gives CHOLMOD's name and version, or null.</summary>
    public static string? TryLoad(Blas blas)
    {
        if (!NativeLibrary.TryLoad(Library, typeof(Shim).Assembly, null, out _))
            return null;
        BlasRoutines routines = blas.Routines;
        UseBlas(&routines);
        int* version = stackalloc int[3];
        CholmodVersion(version);
        return $"CHOLMOD {version[0]}.{version[1]}.{version[2]}";
    }

    [LibraryImport(Library, EntryPoint = "elgm_factor_new")]
    public static partial CholmodFactor New();

    [LibraryImport(Library, EntryPoint = "elgm_factor_free")]
    public static partial void Free(nint factor);

    [LibraryImport(Library, EntryPoint = "elgm_factor_analyse")]
    public static partial CholmodStatus Analyse(
        CholmodFactor factor,
        int size,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> ordering,
        CholmodLayout* layout
    );

    [LibraryImport(Library, EntryPoint = "elgm_factor_adopt")]
    public static partial CholmodStatus Adopt(CholmodFactor factor, CholmodFactor analysed);

    [LibraryImport(Library, EntryPoint = "elgm_factor_refactor")]
    public static partial CholmodStatus Refactor(
        CholmodFactor factor,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<double> values,
        double** result
    );

    [LibraryImport(Library, EntryPoint = "elgm_factor_solve")]
    public static partial CholmodStatus Solve(CholmodFactor factor, int transposed, Span<double> x);

    [LibraryImport(Library, EntryPoint = "elgm_use_blas")]
    private static partial void UseBlas(BlasRoutines* routines);

    [LibraryImport(Library, EntryPoint = "elgm_cholmod_version")]
    private static partial void CholmodVersion(int* version);
}

/// <summary>What a call into the shim reports.</summary>
internal enum CholmodStatus
{
    Ok,
    NotPositiveDefinite,
    OutOfMemory,
    Failed,
}
