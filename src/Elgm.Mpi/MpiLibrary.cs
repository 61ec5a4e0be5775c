using System.Runtime.InteropServices;

namespace Elgm.Mpi;

/// <summary>
/// The calls of MPI that Elgm makes, among all ranks. One that fails ends the whole job, with MPI's message.
/// </summary>
/// <remarks>
/// MPICH's handles have 32 bits. An argument takes a whole register or stack slot, so they pass as pointers do.
/// </remarks>
internal sealed unsafe class MpiLibrary(nint library, MpiHandles handles)
{
    public int Rank => Ask("MPI_Comm_rank");

    public int Size => Ask("MPI_Comm_size");

    public void Initialise()
    {
        const int CallsFromOneThread = 1;
        var initialise = (delegate* unmanaged<void*, void*, int, int*, int>)Find("MPI_Init_thread");
        int provided;
        initialise(null, null, CallsFromOneThread, &provided);
    }

    public void Finalise() => ((delegate* unmanaged<int>)Find("MPI_Finalize"))();

    public void Abort(int status) => ((delegate* unmanaged<nint, int, int>)Find("MPI_Abort"))(handles.World, status);

    /// <summary>Replaces the first rank's values by their sums over the ranks.</summary>
    public void SumIntoFirst(Span<double> values)
    {
        var reduce = (delegate* unmanaged<void*, void*, int, nint, nint, int, nint, int>)Find("MPI_Reduce");
        fixed (double* start = values)
        {
            void* source = Rank == 0 ? (void*)handles.InPlace : start;
            void* destination = Rank == 0 ? start : null;
            reduce(source, destination, values.Length, handles.Double, handles.Sum, 0, handles.World);
        }
    }

    /// <summary>Replaces every rank's values by those of one.</summary>
    public void Broadcast<T>(Span<T> values, int from)
        where T : unmanaged
    {
        // MPI counts in 32 bits.
        const int MostBytes = 1 << 30;
        var broadcast = (delegate* unmanaged<void*, int, nint, int, nint, int>)Find("MPI_Bcast");
        long bytes = (long)values.Length * sizeof(T);
        fixed (T* start = values)
        {
            for (long sent = 0; sent < bytes; sent += MostBytes)
                broadcast(
                    (byte*)start + sent,
                    (int)Math.Min(MostBytes, bytes - sent),
                    handles.Byte,
                    from,
                    handles.World
                );
        }
    }

    /// <summary>One value from each rank, in their order.</summary>
    public T[] GatherOne<T>(T own)
        where T : unmanaged
    {
        var gather = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, int>)Find("MPI_Allgather");
        var all = new T[Size];
        fixed (T* start = all)
            gather(&own, sizeof(T), handles.Byte, start, sizeof(T), handles.Byte, handles.World);
        return all;
    }

    private int Ask(string function)
    {
        int answer;
        ((delegate* unmanaged<nint, int*, int>)Find(function))(handles.World, &answer);
        return answer;
    }

    private nint Find(string function) => NativeLibrary.GetExport(library, function);
}
