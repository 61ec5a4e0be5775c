using System.Runtime.CompilerServices;
using Elgm.Execution;

namespace Elgm.Mpi;

/// <summary>The ranks that mpirun started. Only the thread that joined them may use this.</summary>
internal sealed class MpiRanks : Ranks
{
    private readonly MpiLibrary _mpi;

    private MpiRanks(MpiLibrary mpi, int rank, int count)
    {
        _mpi = mpi;
        Rank = rank;
        Count = count;
    }

    private enum Purpose
    {
        Sum,
        Gather,
        Leave,
    }

    public override int Rank { get; }

    public override int Count { get; }

    /// <summary>This rank's share of the cores that it may run on.</summary>
    public int Threads { get; private set; }

    /// <summary>Null unless this process is one of several that the launcher of Open MPI or of MPICH started.</summary>
    public static MpiRanks? Join()
    {
        if (MpiKind.OfLauncher is not { Size: > 1 } kind)
            return null;
        nint library = kind.Load();
        var mpi = new MpiLibrary(library, kind.HandlesIn(library));
        mpi.Initialise();

        // A library that does not understand the launcher makes each process a job of its own.
        if (mpi.Size != kind.Size)
        {
            throw new InputException(
                $"{kind.Name}'s launcher started {kind.Size} ranks, but the library that loaded joined {mpi.Size}; "
                    + "put the launcher's own installation first on the PATH"
            );
        }

        var ranks = new MpiRanks(mpi, mpi.Rank, mpi.Size);
        ranks.Threads = Math.Max(1, Environment.ProcessorCount / ranks.CountOnSameCores());
        return ranks;
    }

    /// <summary>A reduction and then a broadcast, since an allreduce need not round alike on every rank.</summary>
    public override void Sum(Span<double> values)
    {
        RequireInStep(new Exchange(Purpose.Sum, values.Length));
        _mpi.SumIntoFirst(values);
        _mpi.Broadcast(values, from: 0);
    }

    public override T[][] Gather<T>(T[] own)
    {
        RequireInStep(new Exchange(Purpose.Gather, Unsafe.SizeOf<T>()));
        int[] lengths = _mpi.GatherOne(own.Length);
        var all = new T[Count][];
        for (int rank = 0; rank < Count; rank++)
        {
            all[rank] = rank == Rank ? own : new T[lengths[rank]];
            _mpi.Broadcast<T>(all[rank], from: rank);
        }

        return all;
    }

    /// <summary>Ends a job that every rank has finished.</summary>
    public void Leave()
    {
        RequireInStep(new Exchange(Purpose.Leave, 0));
        _mpi.Finalise();
    }

    /// <summary>Ends every rank, wherever it is.</summary>
    public void Abort(int status) => _mpi.Abort(status);

    /// <summary>Linux's list of the cores that this process is bound to; empty elsewhere.</summary>
    private static string AllowedCores()
    {
        const string Status = "/proc/self/status";
        IEnumerable<string> lines = File.Exists(Status) ? File.ReadLines(Status) : [];
        return lines.FirstOrDefault(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal)) ?? "";
    }

    private int CountOnSameCores()
    {
        char[] place = $"{Environment.MachineName} {AllowedCores()}".ToCharArray();
        return Gather(place).Count(other => other.SequenceEqual(place));
    }

    /// <summary>
    /// Every exchange starts with this one, so ranks that have gone different ways stop and do not wait for ever.
    /// </summary>
    private void RequireInStep(Exchange next)
    {
        if (Array.Exists(_mpi.GatherOne(next), other => other != next))
        {
            throw new InputException(
                "the ranks are out of step: each needs the same arguments, and files with the same kinds of column"
            );
        }
    }

    /// <summary>What a rank is about to do, with the size that all must agree on.</summary>
    private readonly record struct Exchange(Purpose Purpose, int Size);
}
