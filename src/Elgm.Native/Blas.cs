// csharpier-ignore-start
using unsafe Dgemm = delegate* unmanaged<byte*, byte*, long*, long*, long*, double*, double*, long*, double*, long*, double*, double*, long*, void>;
using unsafe Dsyrk = delegate* unmanaged<byte*, byte*, long*, long*, double*, double*, long*, double*, double*, long*, void>;
using unsafe Dtrsm = delegate* unmanaged<byte*, byte*, byte*, byte*, long*, long*, double*, double*, long*, double*, long*, void>;
using unsafe OnTriangle = delegate* unmanaged<byte*, long*, double*, long*, long*, void>;


// csharpier-ignore-end

namespace Elgm.Native;

/// <summary>
/// BLAS and LAPACK on column-major spans, each routine taken from the first provider that has it. Triangular and
/// symmetric matrices are lower triangles. Callers vouch for the sizes.
/// </summary>
/// <remarks>
/// Integers are passed by address, in 64 bits. The low half comes first in memory, so a library of 32-bit integers
/// reads the same number as one of 64-bit integers, and either serves.
/// </remarks>
internal sealed unsafe class Blas
{
    private readonly BlasProvider[] _providers;
    private readonly ThreadLimit[] _limits;

    private Blas(BlasProvider[] providers, BlasRoutines routines, ThreadLimit[] limits)
    {
        _providers = providers;
        Routines = routines;
        _limits = limits;
    }

    /// <summary>The providers that supply a routine, the preferred one first.</summary>
    public string Name => string.Join(" + ", _providers.Select(provider => provider.Name));

    private BlasRoutines Routines { get; }

    /// <summary>
    /// Takes routines from <paramref name="preferred"/>, then from the usual libraries; null if one is nowhere.
    /// </summary>
    public static Blas? TryLoad(BlasProvider? preferred)
    {
        // A library is loaded only if those before it leave a gap.
        Lazy<BlasProvider?>[] candidates =
        [
            new(preferred),
            .. BlasProvider.FastestFirst.Select(name => new Lazy<BlasProvider?>(() => BlasProvider.TryLoad(name))),
        ];
        List<BlasProvider?> suppliers = [];
        var routines = new BlasRoutines(routine =>
        {
            BlasProvider? supplier = candidates
                .Select(candidate => candidate.Value)
                .FirstOrDefault(provider => provider is not null && provider.Find(routine) != 0);
            suppliers.Add(supplier);
            return supplier?.Find(routine) ?? 0;
        });
        if (suppliers.Contains(null))
            return null;

        BlasProvider[] used = [.. suppliers.OfType<BlasProvider>().Distinct()];
        ThreadLimit[] limits = [.. used.SelectMany(provider => provider.ThreadLimits)];
        return new Blas(used, routines, limits);
    }

    /// <inheritdoc cref="BlasProvider.AskForReproducibility"/>
    public void AskForReproducibility() => Array.ForEach(_providers, provider => provider.AskForReproducibility());

    /// <summary>
    /// Keeps the libraries from starting threads of their own until the result is disposed, on this thread.
    /// </summary>
    public IDisposable Confine() => ThreadLimit.ImposeAll(_limits);

    /// <summary>C ← α op(A) op(B) + β C, with C of m × n and k the inner dimension.</summary>
    public void Gemm(
        bool transposeA,
        bool transposeB,
        long m,
        long n,
        long k,
        double alpha,
        ReadOnlySpan<double> a,
        long lda,
        ReadOnlySpan<double> b,
        long ldb,
        double beta,
        Span<double> c,
        long ldc
    )
    {
        byte opA = Operation(transposeA);
        byte opB = Operation(transposeB);
        fixed (double* pa = a)
        fixed (double* pb = b)
        fixed (double* pc = c)
            ((Dgemm)Routines.Gemm)(&opA, &opB, &m, &n, &k, &alpha, pa, &lda, pb, &ldb, &beta, pc, &ldc);
    }

    /// <summary>C += α op(A) op(A)ᵀ, with C of n × n and k the inner dimension.</summary>
    public void Syrk(
        bool transpose,
        long n,
        long k,
        double alpha,
        ReadOnlySpan<double> a,
        long lda,
        Span<double> c,
        long ldc
    )
    {
        byte lower = (byte)'L';
        byte op = Operation(transpose);
        double one = 1;
        fixed (double* pa = a)
        fixed (double* pc = c)
            ((Dsyrk)Routines.Syrk)(&lower, &op, &n, &k, &alpha, pa, &lda, &one, pc, &ldc);
    }

    /// <summary>B ← B op(L)⁻¹, with B of m × n.</summary>
    public void TrsmRight(bool transpose, long m, long n, ReadOnlySpan<double> l, long ldl, Span<double> b, long ldb)
    {
        byte right = (byte)'R';
        byte lower = (byte)'L';
        byte op = Operation(transpose);
        byte notUnitDiagonal = (byte)'N';
        double one = 1;
        fixed (double* pl = l)
        fixed (double* pb = b)
            ((Dtrsm)Routines.Trsm)(&right, &lower, &op, &notUnitDiagonal, &m, &n, &one, pl, &ldl, pb, &ldb);
    }

    /// <summary>A ← L where A = LLᵀ; false if A is not positive definite.</summary>
    public bool Potrf(long n, Span<double> a, long lda) => OnLowerTriangle(Routines.Potrf, n, a, lda);

    /// <summary>L ← (LLᵀ)⁻¹; false if L is singular.</summary>
    public bool Potri(long n, Span<double> l, long ldl) => OnLowerTriangle(Routines.Potri, n, l, ldl);

    private static bool OnLowerTriangle(nint routine, long n, Span<double> a, long lda)
    {
        byte lower = (byte)'L';
        long info = 0;
        fixed (double* pa = a)
            ((OnTriangle)routine)(&lower, &n, pa, &lda, &info);
        return info == 0;
    }

    private static byte Operation(bool transpose) => (byte)(transpose ? 'T' : 'N');
}
