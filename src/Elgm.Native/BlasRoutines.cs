using System.Runtime.InteropServices;

namespace Elgm.Native;

/// <summary>
/// The addresses of the Fortran routines in use. The first six are <c>elgm_blas</c> in the shim, in its order.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct BlasRoutines(Func<string, nint> find)
{
    public readonly nint Gemm = find("dgemm_");
    public readonly nint Gemv = find("dgemv_");
    public readonly nint Syrk = find("dsyrk_");
    public readonly nint Trsm = find("dtrsm_");
    public readonly nint Trsv = find("dtrsv_");
    public readonly nint Potrf = find("dpotrf_");
    public readonly nint Potri = find("dpotri_");
}
