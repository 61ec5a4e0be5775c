using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Elgm.Native;

/// <summary>One shared library that exports BLAS or LAPACK routines. It stays loaded for the process's life.</summary>
internal sealed unsafe partial class BlasProvider
{
    private static readonly string[] MklFiles =
    [
        "libmkl_rt.so.2",
        "libmkl_rt.so",
        "mkl_rt.2.dll",
        "mkl_rt.dll",
        "libmkl_rt.2.dylib",
        "libmkl_rt.dylib",
    ];

    private static readonly string[] OpenBlasFiles =
    [
        "libopenblas.so.0",
        "libopenblas.so",
        "libopenblas.dll",
        "openblas.dll",
        "libopenblas.dylib",
        "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
        "/usr/local/opt/openblas/lib/libopenblas.dylib",
    ];

    private readonly nint _library;
    private readonly delegate* unmanaged<int, int> _exchangeLocalThreads;
    private readonly delegate* unmanaged<int> _getProcessThreads;
    private readonly delegate* unmanaged<int, void> _setProcessThreads;
    private readonly Lock _gate = new();
    private int _users;
    private int _hostThreads;

    private BlasProvider(nint library, string file)
    {
        _library = library;
        // MKL's mixed-case service functions take values; the lower-case exports take pointers.
        _exchangeLocalThreads = (delegate* unmanaged<int, int>)Find("MKL_Set_Num_Threads_Local");
        _getProcessThreads = (delegate* unmanaged<int>)Find("openblas_get_num_threads");
        _setProcessThreads = (delegate* unmanaged<int, void>)Find("openblas_set_num_threads");
        AskForReproducibility();
        Name = MklName() ?? OpenBlasName() ?? Path.GetFileName(file);
    }

    /// <summary>The product and its version, such as "OpenBLAS 0.3.21".</summary>
    public string Name { get; }

    /// <summary>Whether the library takes 64-bit integers, which Elgm and CHOLMOD do not pass.</summary>
    public bool HasWideIntegers => OpenBlasConfiguration()?.Contains("USE64BITINT", StringComparison.Ordinal) ?? false;

    /// <summary>Loads "mkl", "openblas", or a library by its file name or path; null if that fails.</summary>
    public static BlasProvider? TryLoad(string nameOrPath)
    {
        string[] files = nameOrPath.ToUpperInvariant() switch
        {
            "MKL" => MklFiles,
            "OPENBLAS" => OpenBlasFiles,
            _ => [nameOrPath],
        };
        foreach (string file in files)
        {
            // The assembly's own search path covers libraries that arrive in NuGet runtime packages.
            if (NativeLibrary.TryLoad(file, typeof(BlasProvider).Assembly, null, out nint library))
                return new BlasProvider(library, file);
        }

        return null;
    }

    /// <summary>The address of an export, or zero.</summary>
    public nint Find(string routine) => NativeLibrary.TryGetExport(_library, routine, out nint address) ? address : 0;

    /// <summary>
    /// Keeps the calling thread's routines on that thread until <see cref="Release"/>, which takes the result.
    /// OpenBLAS's setting is process-wide, so its first user saves the host's and its last one restores it.
    /// </summary>
    public int Confine()
    {
        if (_exchangeLocalThreads != null)
            return _exchangeLocalThreads(1);
        lock (_gate)
        {
            if (_users++ == 0 && _getProcessThreads != null && _setProcessThreads != null)
            {
                _hostThreads = _getProcessThreads();
                _setProcessThreads(1);
            }
        }

        return 0;
    }

    /// <summary>Undoes <see cref="Confine"/>, on the same thread.</summary>
    public void Release(int previous)
    {
        if (_exchangeLocalThreads != null)
        {
            _exchangeLocalThreads(previous);
            return;
        }

        lock (_gate)
        {
            if (--_users == 0 && _hostThreads > 0)
                _setProcessThreads(_hostThreads);
        }
    }

    /// <summary>
    /// MKL's rounding follows the alignment of its arguments unless it is told otherwise. It takes this request only
    /// before its first computation, so a host that already uses MKL keeps its own setting.
    /// </summary>
    private void AskForReproducibility()
    {
        const int BestBranchForThisProcessor = 2;
        nint set = Find("MKL_CBWR_Set") is var documented and not 0 ? documented : Find("mkl_serv_cbwr_set");
        if (set != 0 && Environment.GetEnvironmentVariable("MKL_CBWR") is null)
            ((delegate* unmanaged<int, int>)set)(BestBranchForThisProcessor);
    }

    private string? MklName()
    {
        var describe = (delegate* unmanaged<byte*, int, void>)Find("MKL_Get_Version_String");
        if (describe == null)
            return null;
        const int Capacity = 256;
        byte* text = stackalloc byte[Capacity + 1];
        describe(text, Capacity);
        return $"MKL {VersionNumber().Match(Marshal.PtrToStringUTF8((nint)text) ?? "").Value}";
    }

    private string? OpenBlasName() =>
        OpenBlasConfiguration() is { } text ? string.Join(' ', text.Split(' ').Take(2)) : null;

    private string? OpenBlasConfiguration()
    {
        var describe = (delegate* unmanaged<nint>)Find("openblas_get_config");
        return describe == null ? null : Marshal.PtrToStringUTF8(describe());
    }

    [GeneratedRegex(@"\d+(\.\d+)+")]
    private static partial Regex VersionNumber();
}
