using System.Runtime.InteropServices;
using Elgm.Execution;

namespace Elgm.Mpi;

/// <summary>The ranks that Open MPI's mpirun started. Only the thread that joined them may use this.</summary>
internal sealed unsafe class OpenMpi : Ranks
{
    private const int MainThreadOnly = 1;

    private readonly nint _library,
        _world;
    private readonly int _rank,
        _count;

    private OpenMpi(nint library)
    {
        (_library, _world) = (library, NativeLibrary.GetExport(library, "ompi_mpi_comm_world"));
        int provided,
            rank,
            count;
        ((delegate* unmanaged<void*, void*, int, int*, int>)this["MPI_Init_thread"])(
            null,
            null,
            MainThreadOnly,
            &provided
        );
        ((delegate* unmanaged<nint, int*, int>)this["MPI_Comm_rank"])(_world, &rank);
        ((delegate* unmanaged<nint, int*, int>)this["MPI_Comm_size"])(_world, &count);
        (_rank, _count) = (rank, count);
    }

    public override int Rank => _rank;

    public override int Count => _count;

    /// <summary>This rank's share of its machine's cores. One that mpirun has bound to some sees only those.</summary>
    public static int Threads =>
        Environment.GetEnvironmentVariable("OMPI_MCA_orte_bound_at_launch") == "1"
            ? Environment.ProcessorCount
            : Math.Max(1, Environment.ProcessorCount / Setting("OMPI_COMM_WORLD_LOCAL_SIZE"));

    // MPI's own handles are the addresses of its symbols. A call that fails ends the whole job, with MPI's message.
    private nint this[string symbol] => NativeLibrary.GetExport(_library, symbol);

    /// <summary>Null unless this process is one of several that mpirun started.</summary>
    public static OpenMpi? Join() =>
        Setting("OMPI_COMM_WORLD_SIZE") < 2 ? null
        : NativeLibrary.TryLoad("libmpi.so.40", out nint library)
        || NativeLibrary.TryLoad("libmpi.40.dylib", out library)
            ? new(library)
        : throw new InputException("mpirun started several ranks, but Open MPI's library, libmpi.so.40, does not load");

    /// <summary>A reduction and then a broadcast, since an allreduce need not round alike on every rank.</summary>
    public override void Sum(Span<double> values)
    {
        const nint InPlace = 1;
        RequireInStep(values.Length);
        fixed (double* start = values)
        {
            ((delegate* unmanaged<void*, void*, int, nint, nint, int, nint, int>)this["MPI_Reduce"])(
                _rank == 0 ? (void*)InPlace : start,
                start,
                values.Length,
                this["ompi_mpi_double"],
                this["ompi_mpi_op_sum"],
                0,
                _world
            );
            Broadcast(start, values.Length * (long)sizeof(double), 0);
        }
    }

    public override T[][] Gather<T>(T[] own)
    {
        int[] lengths = RequireInStep(-sizeof(T), own.Length);
        T[][] all = [.. lengths.Select((length, rank) => rank == _rank ? own : new T[length])];
        for (int rank = 0; rank < _count; rank++)
        {
            fixed (T* start = all[rank])
                Broadcast(start, lengths[rank] * (long)sizeof(T), rank);
        }

        return all;
    }

    /// <summary>Ends a job that every rank has finished.</summary>
    public void Leave()
    {
        RequireInStep(int.MinValue);
        ((delegate* unmanaged<int>)this["MPI_Finalize"])();
    }

    /// <summary>Ends every rank, wherever it is.</summary>
    public void Abort(int status) => ((delegate* unmanaged<nint, int, int>)this["MPI_Abort"])(_world, status);

    private static int Setting(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : 1;

    /// <summary>Every exchange starts with the same one, so ranks that have gone different ways stop and do not wait for ever.</summary>
    private int[] RequireInStep(int kind, int length = 0)
    {
        (int Kind, int Length) own = (kind, length);
        var all = new (int Kind, int Length)[_count];
        fixed (void* start = all)
            ((delegate* unmanaged<void*, int, nint, void*, int, nint, nint, int>)this["MPI_Allgather"])(
                &own,
                8,
                this["ompi_mpi_byte"],
                start,
                8,
                this["ompi_mpi_byte"],
                _world
            );
        return Array.TrueForAll(all, other => other.Kind == kind)
            ? Array.ConvertAll(all, other => other.Length)
            : throw new InputException(
                "the ranks are out of step: each needs the same arguments, and files with the same kinds of column"
            );
    }

    private void Broadcast(void* start, long bytes, int from)
    {
        const int Most = 1 << 30;
        for (long sent = 0; sent < bytes; sent += Most)
            ((delegate* unmanaged<void*, int, nint, int, nint, int>)this["MPI_Bcast"])(
                (byte*)start + sent,
                (int)Math.Min(Most, bytes - sent),
                this["ompi_mpi_byte"],
                from,
                _world
            );
    }
}
