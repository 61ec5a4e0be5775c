using System.Collections.Concurrent;

namespace Elgm.Native;

/// <summary>
/// One way to hold a BLAS to the calling thread, and afterwards to give the host its own setting back.
/// </summary>
internal abstract unsafe class ThreadLimit
{
    // What openblas_get_parallel gives for a build on OpenMP.
    private const int OpenMpBuild = 2;

    /// <summary>The limits that a library needs, given the addresses of its exports and of its dependencies'.</summary>
    public static IEnumerable<ThreadLimit> Of(Func<string, nint> find)
    {
        // MKL's mixed-case service functions take values; the lower-case exports take pointers.
        nint exchangeMkl = find("MKL_Set_Num_Threads_Local");
        if (exchangeMkl != 0)
            yield return new Mkl(exchangeMkl);

        nint getOpenMp = find("omp_get_max_threads");
        nint setOpenMp = find("omp_set_num_threads");
        if (getOpenMp != 0 && setOpenMp != 0)
            yield return new OpenMp(getOpenMp, setOpenMp);

        // The OpenMP build of OpenBLAS asks OpenMP in every call, and overwrites its own setting with the answer.
        nint getOpenBlas = find("openblas_get_num_threads");
        nint setOpenBlas = find("openblas_set_num_threads");
        if (getOpenBlas != 0 && setOpenBlas != 0 && !IsOpenMpBuild(find("openblas_get_parallel")))
            yield return OpenBlas.Of(getOpenBlas, setOpenBlas);
    }

    /// <summary>Imposes the limits until the result is disposed, on the same thread.</summary>
    public static IDisposable ImposeAll(ThreadLimit[] limits) =>
        new Imposed(limits, Array.ConvertAll(limits, limit => limit.Impose()));

    /// <summary>Gives what <see cref="Lift"/> needs to undo it.</summary>
    protected abstract int Impose();

    protected abstract void Lift(int previous);

    private static bool IsOpenMpBuild(nint getParallel) => getParallel != 0 && Get(getParallel) == OpenMpBuild;

    private static int Get(nint function) => ((delegate* unmanaged<int>)function)();

    private static void Set(nint function, int threads) => ((delegate* unmanaged<int, void>)function)(threads);

    private sealed class Imposed(ThreadLimit[] limits, int[] previous) : IDisposable
    {
        public void Dispose()
        {
            for (int i = limits.Length - 1; i >= 0; i--)
                limits[i].Lift(previous[i]);
        }
    }

    /// <summary>A setting for each thread, which one call exchanges.</summary>
    private sealed class Mkl(nint exchange) : ThreadLimit
    {
        protected override int Impose() => Exchange(1);

        protected override void Lift(int previous) => Exchange(previous);

        private int Exchange(int threads) => ((delegate* unmanaged<int, int>)exchange)(threads);
    }

    /// <summary>A setting for each thread.</summary>
    private sealed class OpenMp(nint get, nint set) : ThreadLimit
    {
        protected override int Impose()
        {
            int previous = Get(get);
            Set(set, 1);
            return previous;
        }

        protected override void Lift(int previous) => Set(set, previous);
    }

    /// <summary>
    /// A setting for the whole process, so its first user saves the host's and its last one restores that.
    /// </summary>
    private sealed class OpenBlas(nint get, nint set) : ThreadLimit
    {
        // One library may be reached by several names, and must have one count of users.
        private static readonly ConcurrentDictionary<nint, OpenBlas> BySetter = [];

        private readonly Lock _gate = new();
        private int _users;
        private int _hostThreads;

        public static OpenBlas Of(nint get, nint set) => BySetter.GetOrAdd(set, new OpenBlas(get, set));

        protected override int Impose()
        {
            lock (_gate)
            {
                if (_users++ == 0)
                {
                    _hostThreads = Get(get);
                    Set(set, 1);
                }
            }

            return 0;
        }

        protected override void Lift(int previous)
        {
            lock (_gate)
            {
                if (--_users == 0)
                    Set(set, _hostThreads);
            }
        }
    }
}
