namespace Elgm.Native;

/// <summary>The addresses of the Fortran routines in use.</summary>
internal readonly struct BlasRoutines(Func<string, nint> find)
{
    public readonly nint Gemm = find("dgemm_");
    public readonly nint Syrk = find("dsyrk_");
    public readonly nint Trsm = find("dtrsm_");
    public readonly nint Potrf = find("dpotrf_");
    public readonly nint Potri = find("dpotri_");
}
