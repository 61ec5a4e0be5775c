using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text.RegularExpressions;

namespace Elgm.Native;

/// <summary>One shared library that exports BLAS or LAPACK routines. It stays loaded for the process's life.</summary>
internal sealed unsafe partial class BlasProvider(nint library, string file)
{
    private static readonly string[] MklFiles =
    [
        "libmkl_rt.so.3",
        "libmkl_rt.so.2",
        "libmkl_rt.so",
        "mkl_rt.3.dll",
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

    /// <summary>
    /// The usual libraries. MKL keeps its best kernels for Intel's processors, and is slower on the others.
    /// </summary>
    public static string[] FastestFirst => IsIntel ? ["mkl", "openblas"] : ["openblas", "mkl"];

    /// <summary>The product and its version, such as "OpenBLAS 0.3.21".</summary>
    public string Name => MklName() ?? OpenBlasName() ?? Path.GetFileName(file);

    public IEnumerable<ThreadLimit> ThreadLimits => ThreadLimit.Of(Find);

    // The vendor's name, "GenuineIntel", starts in this register.
    private static bool IsIntel => X86Base.IsSupported && X86Base.CpuId(0, 0).Ebx == BitConverter.ToInt32("Genu"u8);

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
    public nint Find(string routine) => NativeLibrary.TryGetExport(library, routine, out nint address) ? address : 0;

    /// <summary>
    /// MKL's rounding follows the alignment of its arguments unless it is told otherwise. It takes this request only
    /// before its first computation, so a host that already uses MKL keeps its own setting.
    /// </summary>
    public void AskForReproducibility()
    {
        const int BestBranchForThisProcessor = 2;
        var set = (delegate* unmanaged<int, int>)Find("MKL_CBWR_Set");
        if (set is not null && Environment.GetEnvironmentVariable("MKL_CBWR") is null)
            set(BestBranchForThisProcessor);
    }

    private string? MklName()
    {
        var describe = (delegate* unmanaged<byte*, int, void>)Find("MKL_Get_Version_String");
        if (describe is null)
            return null;
        const int Capacity = 256;
        byte* text = stackalloc byte[Capacity + 1];
        describe(text, Capacity);
        return $"MKL {VersionNumber().Match(Marshal.PtrToStringUTF8((nint)text) ?? "").Value}";
    }

    /// <summary>The first two words of its configuration.</summary>
    private string? OpenBlasName()
    {
        var describe = (delegate* unmanaged<nint>)Find("openblas_get_config");
        if (describe is null)
            return null;
        string configuration = Marshal.PtrToStringUTF8(describe()) ?? "";
        return string.Join(' ', configuration.Split(' ').Take(2));
    }

    [GeneratedRegex(@"\d+(\.\d+)+")]
    private static partial Regex VersionNumber();
}
