using Elgm.Execution;

namespace Elgm.Algebra;

/// <summary>The threads of one factor, and the scratch space of each.</summary>
internal sealed class TreeWorkers(SupernodalPlan plan)
{
    private Scratch[] _scratch = [new()];

    public int Threads
    {
        get;
        set
        {
            field = plan.Schedule.IsShared ? value : 1;
            if (field > _scratch.Length)
                _scratch = [.. _scratch, .. Enumerable.Range(0, field - _scratch.Length).Select(_ => new Scratch())];
        }
    } = 1;

    /// <summary>The calling thread's own.</summary>
    public Scratch Own => _scratch[0];

    /// <summary>Runs independent jobs.</summary>
    public void Share(int count, Action<int, Scratch> job)
    {
        if (Threads > 1 && count > 1)
        {
            ShareAmongThreads(count, job);
            return;
        }

        for (int index = 0; index < count; index++)
            job(index, Own);
    }

    /// <summary>Runs a job on each of some equal runs of rows.</summary>
    public void ShareRows(int rows, int strips, Action<Range, Scratch> job) =>
        Share(strips, (strip, scratch) => job((rows * strip / strips)..(rows * (strip + 1) / strips), scratch));

    private void ShareAmongThreads(int count, Action<int, Scratch> job) =>
        Workers.For(count, Threads, (index, worker) =>
        {
            using IDisposable? confined = plan.Backend.Confine();
            job(index, _scratch[worker]);
        });

    /// <summary>Two panels that grow as they are needed.</summary>
    internal sealed class Scratch
    {
        private double[] _first = [];
        private double[] _second = [];

        public Panel First(int rows, int columns) => Take(ref _first, rows, columns);

        public Panel Second(int rows, int columns) => Take(ref _second, rows, columns);

        /// <summary>An odd number of cache lines between columns keeps a row from falling into one set of the cache.</summary>
        private static Panel Take(ref double[] storage, int rows, int columns)
        {
            const int Line = 8;
            int stride = rows < 4 * Line ? Math.Max(rows, 1) : ((rows + Line - 1) / Line | 1) * Line;
            if (storage.Length < stride * columns)
                storage = new double[Math.Max(stride * columns, storage.Length + storage.Length / 2)];
            return new(storage, rows, columns, stride);
        }
    }
}
