using System.Runtime.InteropServices;
using Elgm.Algebra;
using Elgm.Native;

namespace Elgm.Tests;

/// <summary>What the native libraries share with the program that hosts them. No other test runs meanwhile.</summary>
[Collection(nameof(HostTests)), CollectionDefinition(nameof(HostTests), DisableParallelization = true)]
public class HostTests
{
    private delegate int Getter();

    private delegate void Setter(int value);

    [Fact]
    public void The_native_libraries_load_and_are_the_default()
    {
        Backend native = Backends.Named("native Scalar");
        Assert.StartsWith("CHOLMOD", native.SparseName, StringComparison.Ordinal);
        bool isManagedWanted = Environment.GetEnvironmentVariable("ELGM_BLAS") == "managed";
        Assert.Equal(isManagedWanted ? "managed" : native.SparseName, Backend.Default.SparseName);
    }

    [Fact]
    public void Nested_dissection_leaves_the_hosts_random_numbers_alone()
    {
        nint libc = NativeLibrary.Load("libc.so.6");
        Setter seed = Function<Setter>(libc, "srand");
        Getter next = Function<Getter>(libc, "rand");
        seed(42);
        int[] expected = [next(), next(), next()];

        // A cube is costly enough to factorise that METIS is tried.
        const int Side = 18;
        var cube = new PatternBuilder(Side * Side * Side);
        foreach (int step in (int[])[1, Side, Side * Side])
        {
            for (int i = step; i < cube.Size; i++)
                cube.Add(i, i - step);
        }

        seed(42);
        int first = next();
        Backends.Named("native Scalar").AnalyseSparse(cube.Build()).Dispose();
        Assert.Equal(expected, (int[])[first, next(), next()]);
    }

    [Fact]
    public void A_library_on_OpenMP_is_held_to_one_thread_on_each_of_ours()
    {
        nint openMp = NativeLibrary.Load("libgomp.so.1");
        Getter threads = Function<Getter>(openMp, "omp_get_max_threads");
        Setter setThreads = Function<Setter>(openMp, "omp_set_num_threads");
        ThreadLimit[] limits = LimitsOf(openMp);
        int[] seen = [];
        var other = new Thread(() =>
        {
            setThreads(3);
            using (ThreadLimit.ImposeAll(limits))
                seen = [threads()];
            seen = [.. seen, threads()];
        });
        using (ThreadLimit.ImposeAll(limits))
        {
            other.Start();
            other.Join();
        }

        Assert.Equal([1, 3], seen);
    }

    [Fact]
    public void OpenBLAS_gets_its_threads_back_when_its_last_user_is_done()
    {
        nint openBlas = NativeLibrary.Load("libopenblas.so.0");
        Getter threads = Function<Getter>(openBlas, "openblas_get_num_threads");
        int before = threads();
        using (ThreadLimit.ImposeAll(LimitsOf(openBlas)))
        {
            ThreadLimit.ImposeAll(LimitsOf(openBlas)).Dispose();
            Assert.Equal(1, threads());
        }

        Assert.Equal(before, threads());
    }

    private static ThreadLimit[] LimitsOf(nint library) =>
        [.. ThreadLimit.Of(name => NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0)];

    private static T Function<T>(nint library, string name) =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, name));
}
