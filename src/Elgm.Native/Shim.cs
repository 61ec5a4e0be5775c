using System.Runtime.InteropServices;
using System.Text;

namespace Elgm.Native;

/// <summary>The entry points of the C shim in <c>native/cmake</c>.</summary>
internal static unsafe partial class Shim
{
    private const string Library = "elgm_shim";

    /// <summary>
    /// Loads the shim and has CHOLMOD call <paramref name="blas"/>; gives CHOLMOD's name and version, or null.
    /// </summary>
    /// <remarks>
    /// It must come before MKL's first call, which puts MKL's routines in the loader's global scope, ahead of the
    /// shim's.
    /// </remarks>
    public static string? TryLoad(Blas blas)
    {
        if (HostBlas.HasWideIntegers())
            return null;
        if (OperatingSystem.IsLinux())
            BindAtOnce();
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

    /// <summary>
    /// .NET loads lazily, which would leave CHOLMOD to look for each routine only when it first calls it.
    /// </summary>
    private static void BindAtOnce()
    {
        const int ResolveNow = 2;
        const string File = $"lib{Library}.so";
        nint program = NativeLibrary.GetMainProgramHandle();
        if (!NativeLibrary.TryGetExport(program, "dlopen", out nint open))
            return;

        // The folders of NuGet's runtime packages, the program's own, and then the loader's path.
        string packages = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
        string[] folders =
        [
            .. packages.Split(':', StringSplitOptions.RemoveEmptyEntries),
            AppContext.BaseDirectory,
            "",
        ];
        foreach (string folder in folders)
        {
            fixed (byte* path = Encoding.UTF8.GetBytes($"{Path.Combine(folder, File)}\0"))
            {
                if (((delegate* unmanaged<byte*, int, nint>)open)(path, ResolveNow) != 0)
                    return;
            }
        }
    }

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
