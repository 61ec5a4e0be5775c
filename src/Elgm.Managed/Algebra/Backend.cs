using Elgm.Native;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>The BLAS, sparse solver and vector width that a fit runs on.</summary>
internal sealed class Backend
{
    private const string ManagedName = "managed";

    // A library stays loaded for the process's life, so a process has one native BLAS.
    private static readonly Lazy<Libraries> Loaded = new(LoadLibraries);
    private static readonly Lazy<Backend> Chosen = new(Choose);

    private readonly Libraries _libraries;

    private Backend(Libraries libraries, Simd simd)
    {
        _libraries = libraries;
        Simd = simd;
        Dense = libraries.Blas is null ? new DenseKernels(simd) : new NativeKernels(libraries.Blas, simd);
    }

    /// <summary>The best that the machine has, unless <c>ELGM_BLAS</c> or <c>ELGM_SIMD</c> says otherwise.</summary>
    public static Backend Default => Chosen.Value;

    public Simd Simd { get; }

    public DenseKernels Dense { get; }

    public bool HasBlas => _libraries.Blas is not null;

    public bool HasCholmod => _libraries.CholmodName is not null;

    public string BlasName => _libraries.Blas?.Name ?? ManagedName;

    public string SparseName => _libraries.CholmodName ?? ManagedName;

    private static bool IsManagedWanted => ManagedName.Equals(Setting("ELGM_BLAS"), StringComparison.OrdinalIgnoreCase);

    /// <summary>No native library at all.</summary>
    public static Backend Managed(Simd simd) => new(Libraries.None, simd);

    /// <summary>The native libraries that load, and managed code for the rest.</summary>
    public static Backend Native(Simd simd) => new(Loaded.Value, simd);

    /// <summary>Keeps BLAS on the calling thread: its own threads would compete with ours and change its rounding.</summary>
    public IDisposable? Confine() => _libraries.Blas?.Confine();

    private static Backend Choose() => IsManagedWanted ? Managed(ChooseWidth()) : Native(ChooseWidth());

    private static Libraries LoadLibraries()
    {
        Blas? blas = Blas.TryLoad(PreferredProvider());
        blas?.AskForReproducibility();
        return new Libraries(blas, Shim.TryLoad());
    }

    private static BlasProvider? PreferredProvider()
    {
        string? wanted = Setting("ELGM_BLAS");
        if (wanted is null || IsManagedWanted)
            return null;
        BlasProvider? provider = BlasProvider.TryLoad(wanted);
        if (provider is null || provider.Find("dgemm_") == 0)
        {
            throw new InputException(
                $"ELGM_BLAS is '{wanted}', which does not load as a BLAS; "
                    + "set it to mkl, openblas, managed or the path of a library"
            );
        }

        return provider;
    }

    private static Simd ChooseWidth()
    {
        string? wanted = Setting("ELGM_SIMD");
        if (wanted is null)
            return Simd.All.First(width => width.IsAccelerated);
        return Simd.All.FirstOrDefault(width => width.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"ELGM_SIMD is '{wanted}'; choose from {Wording.List(Simd.All.Select(width => width.Name))}"
            );
    }

    private static string? Setting(string name)
    {
        string? value = Environment.GetEnvironmentVariable(name);
        return string.IsNullOrWhiteSpace(value) ? null : value.Trim();
    }

    private sealed record Libraries(Blas? Blas, string? CholmodName)
    {
        public static Libraries None { get; } = new(null, null);
    }
}
