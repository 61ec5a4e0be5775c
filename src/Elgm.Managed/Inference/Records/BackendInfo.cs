using Elgm.Algebra;

namespace Elgm;

/// <summary>The native libraries and vector width in use. <c>ELGM_BLAS</c> and <c>ELGM_SIMD</c> override the choice.</summary>
public sealed class BackendInfo
{
    internal BackendInfo(Backend backend)
        : this(backend.BlasName, backend.SparseName, backend.Simd.Name) { }

    internal BackendInfo(string blas, string sparse, string simd) => (Blas, Sparse, Simd) = (blas, sparse, simd);

    /// <summary>The BLAS and LAPACK, such as "OpenBLAS 0.3.21", or "managed".</summary>
    public string Blas { get; }

    /// <summary>What orders and analyses a sparse matrix, such as "CHOLMOD 3.0.14", or "managed".</summary>
    public string Sparse { get; }

    /// <summary>"Vector512", "Vector256", "Vector128" or "Scalar".</summary>
    public string Simd { get; }

    /// <summary>What fits in this process run on. The first call loads the libraries.</summary>
    /// <exception cref="InputException">An environment variable asks for something that is not there.</exception>
    public static BackendInfo Detect() => new(Backend.Default);
}
