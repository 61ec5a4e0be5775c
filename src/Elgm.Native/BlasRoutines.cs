using System.Runtime.InteropServices;

namespace Elgm.Native;

/// <summary>The Fortran entry points in use. The first six are <c>elgm_blas</c> in the shim, in its order.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct BlasRoutines(Func<string, nint> find)
{
    public readonly delegate* unmanaged<
        byte*,
        byte*,
        int*,
        int*,
        int*,
        double*,
        double*,
        int*,
        double*,
        int*,
        double*,
        double*,
        int*,
        void> Gemm = (delegate* unmanaged<
        byte*,
        byte*,
        int*,
        int*,
        int*,
        double*,
        double*,
        int*,
        double*,
        int*,
        double*,
        double*,
        int*,
        void>)find("dgemm_");

    public readonly nint Gemv = find("dgemv_");

    public readonly nint Syrk = find("dsyrk_");

    public readonly delegate* unmanaged<
        byte*,
        byte*,
        byte*,
        byte*,
        int*,
        int*,
        double*,
        double*,
        int*,
        double*,
        int*,
        void> Trsm = (delegate* unmanaged<
        byte*,
        byte*,
        byte*,
        byte*,
        int*,
        int*,
        double*,
        double*,
        int*,
        double*,
        int*,
        void>)find("dtrsm_");

    public readonly nint Trsv = find("dtrsv_");

    public readonly delegate* unmanaged<byte*, int*, double*, int*, int*, void> Potrf = (delegate* unmanaged<
        byte*,
        int*,
        double*,
        int*,
        int*,
        void>)find("dpotrf_");

    public readonly delegate* unmanaged<byte*, int*, double*, int*, int*, void> Potri = (delegate* unmanaged<
        byte*,
        int*,
        double*,
        int*,
        int*,
        void>)find("dpotri_");
}
