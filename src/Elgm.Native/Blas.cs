namespace Elgm.Native;

/// <summary>
/// BLAS and LAPACK on column-major spans, each routine taken from the first provider that has it. Triangular and
/// symmetric matrices are lower triangles. Callers vouch for the sizes.
/// </summary>
internal sealed unsafe class Blas
{
    private readonly BlasProvider[] _providers;

    private Blas(BlasProvider[] providers, BlasRoutines routines)
    {
        _providers = providers;
        Routines = routines;
    }

    /// <summary>The providers that supply a routine, the preferred one first.</summary>
    public string Name => string.Join(" + ", _providers.Select(provider => provider.Name));

    public BlasRoutines Routines { get; }

    /// <summary>Takes routines from <paramref name="preferred"/>, then MKL, then OpenBLAS; null if one is nowhere.</summary>
    public static Blas? TryLoad(BlasProvider? preferred)
    {
        Lazy<BlasProvider?>[] candidates =
        [
            new(preferred),
            new(() => BlasProvider.TryLoad("mkl")),
            new(() => BlasProvider.TryLoad("openblas")),
        ];
        var used = new List<BlasProvider>();
        bool complete = true;
        var routines = new BlasRoutines(routine =>
        {
            foreach (Lazy<BlasProvider?> candidate in candidates)
            {
                if (candidate.Value is not { HasWideIntegers: false } provider || provider.Find(routine) == 0)
                    continue;
                if (!used.Contains(provider))
                    used.Add(provider);
                return provider.Find(routine);
            }

            complete = false;
            return 0;
        });
        return complete ? new Blas([.. used], routines) : null;
    }

    /// <summary>Keeps the providers from starting threads of their own until the result is disposed, on this thread.</summary>
    public IDisposable Confine() => new Confinement(_providers);

    /// <summary>C ← α op(A) op(B) + β C, with C of m × n and k the inner dimension.</summary>
    public void Gemm(
        bool transposeA,
        bool transposeB,
        int m,
        int n,
        int k,
        double alpha,
        ReadOnlySpan<double> a,
        int lda,
        ReadOnlySpan<double> b,
        int ldb,
        double beta,
        Span<double> c,
        int ldc
    )
    {
        byte opA = Flag(transposeA ? 'T' : 'N'),
            opB = Flag(transposeB ? 'T' : 'N');
        fixed (
            double* pa = a,
                pb = b,
                pc = c
        )
            Routines.Gemm(&opA, &opB, &m, &n, &k, &alpha, pa, &lda, pb, &ldb, &beta, pc, &ldc);
    }

    /// <summary>B ← B op(L)⁻¹, with B of m × n.</summary>
    public void TrsmRight(bool transpose, int m, int n, ReadOnlySpan<double> l, int ldl, Span<double> b, int ldb)
    {
        byte right = Flag('R'),
            lower = Flag('L'),
            op = Flag(transpose ? 'T' : 'N'),
            general = Flag('N');
        double one = 1;
        fixed (
            double* pl = l,
                pb = b
        )
            Routines.Trsm(&right, &lower, &op, &general, &m, &n, &one, pl, &ldl, pb, &ldb);
    }

    /// <summary>A ← L where A = LLᵀ; false if A is not positive definite.</summary>
    public bool Potrf(int n, Span<double> a, int lda) => OnLowerTriangle(Routines.Potrf, n, a, lda);

    /// <summary>L ← (LLᵀ)⁻¹; false if L is singular.</summary>
    public bool Potri(int n, Span<double> l, int ldl) => OnLowerTriangle(Routines.Potri, n, l, ldl);

    private static bool OnLowerTriangle(
        delegate* unmanaged<byte*, int*, double*, int*, int*, void> routine,
        int n,
        Span<double> a,
        int lda
    )
    {
        byte lower = Flag('L');
        int info = 0;
        fixed (double* pa = a)
            routine(&lower, &n, pa, &lda, &info);
        return info == 0;
    }

    private static byte Flag(char letter) => (byte)letter;

    private sealed class Confinement(BlasProvider[] providers) : IDisposable
    {
        private readonly int[] _previous = Array.ConvertAll(providers, provider => provider.Confine());

        public void Dispose()
        {
            for (int i = providers.Length - 1; i >= 0; i--)
                providers[i].Release(_previous[i]);
        }
    }
}
