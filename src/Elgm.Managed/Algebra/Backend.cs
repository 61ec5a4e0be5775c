using Elgm.Native;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>The BLAS, sparse solver and vector width that a fit runs on.</summary>
internal sealed class Backend
{
    private const string ManagedName = "managed";

    // H of this order is factorised in microseconds, less than the sparse bookkeeping takes.
    private const int SmallOrder = 48;

    // Past this share of non-zeros the factor is all but full.
    private const double DenseShare = 0.25;

    // The shim has one table of routines, so a process has one native BLAS.
    private static readonly Lazy<(Blas? Blas, string? Cholmod)> Libraries = new(LoadLibraries);
    private static readonly Lazy<Backend> Chosen = new(() => Native(ChooseWidth()));

    private readonly Blas? _blas;
    private readonly string? _cholmod;

    private Backend(Blas? blas, string? cholmod, Simd simd)
    {
        (_blas, _cholmod, Simd) = (blas, cholmod, simd);
        Dense = blas is null ? new DenseKernels(simd) : new NativeKernels(blas, simd);
    }

    /// <summary>The best that the machine has, unless <c>ELGM_BLAS</c> or <c>ELGM_SIMD</c> says otherwise.</summary>
    public static Backend Default => Chosen.Value;

    public Simd Simd { get; }

    public DenseKernels Dense { get; }

    public string BlasName => _blas?.Name ?? ManagedName;

    public string SparseName => _cholmod ?? ManagedName;

    /// <summary>No native library at all.</summary>
    public static Backend Managed(Simd simd) => new(null, null, simd);

    /// <summary>The native libraries that load, and managed code for the rest.</summary>
    public static Backend Native(Simd simd) => new(Libraries.Value.Blas, Libraries.Value.Cholmod, simd);

    /// <summary>Keeps BLAS on the calling thread: its own threads would compete with ours and change its rounding.</summary>
    public IDisposable? Confine() => _blas?.Confine();

    /// <summary>Plans the factorisation that suits a pattern. CHOLMOD takes any ordering that is given in place of finding one.</summary>
    public CholeskyPlan Analyse(SymmetricPattern pattern, int[]? ordering = null) =>
        pattern.Size <= SmallOrder || pattern.Count > DenseShare * pattern.Size * pattern.Size / 2
            ? AnalyseDense(pattern)
            : AnalyseSparse(pattern, ordering);

    public CholeskyPlan AnalyseDense(SymmetricPattern pattern) =>
        new ManagedPlan(
            _blas is null ? "dense managed" : "dense LAPACK",
            Supernodes.Single(pattern.Size),
            pattern,
            this
        );

    public CholeskyPlan AnalyseSparse(SymmetricPattern pattern, int[]? ordering = null) =>
        _cholmod is null
            ? new ManagedPlan(ManagedName, SupernodalAnalysis.Of(pattern), pattern, this)
            : CholmodPlan.Analyse(_cholmod, pattern, ordering, this);

    private static (Blas?, string?) LoadLibraries()
    {
        string? wanted = Setting("ELGM_BLAS");
        if (ManagedName.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            return (null, null);
        BlasProvider? preferred = wanted is null ? null : BlasProvider.TryLoad(wanted);
        if (wanted is not null && (preferred is null || preferred.HasWideIntegers || preferred.Find("dgemm_") == 0))
        {
            throw new InputException(
                $"ELGM_BLAS is '{wanted}', which does not load as a BLAS with 32-bit integers; "
                    + "set it to mkl, openblas, managed or the path of a library"
            );
        }

        return Blas.TryLoad(preferred) is { } blas ? (blas, Shim.TryLoad(blas)) : (null, null);
    }

    private static Simd ChooseWidth() =>
        Setting("ELGM_SIMD") is not { } wanted
            ? Simd.All.First(width => width.IsAccelerated)
            : Simd.All.FirstOrDefault(width => width.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException(
                    $"ELGM_SIMD is '{wanted}'; choose from {Wording.List(Simd.All.Select(width => width.Name))}"
                );

    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
}
