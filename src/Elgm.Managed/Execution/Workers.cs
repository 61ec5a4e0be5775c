using System.Runtime.ExceptionServices;

namespace Elgm.Execution;

/// <summary>
/// Shares numbered jobs among the calling thread and the thread pool. A job's result must not depend on which thread
/// runs it. One set of workers runs one batch at a time, and allocates nothing for it.
/// </summary>
/// <param name="job">Takes the job's index, and the worker's, which is below the number of threads.</param>
internal sealed class Workers(Action<int, int> job) : IThreadPoolWorkItem
{
    private readonly object _gate = new();
    private (int Index, ExceptionDispatchInfo Info)? _failure;
    private int _count,
        _next,
        _vacancies,
        _helping;

    /// <summary>A caller's limit on threads, which by default is every core.</summary>
    public static int Resolve(int? threads) =>
        threads < 1
            ? throw new InputException($"the number of threads is {threads} but must be at least 1")
            : threads ?? Environment.ProcessorCount;

    public static void For(int count, int threads, Action<int, int> job) => new Workers(job).Run(count, threads);

    /// <summary>If jobs throw, the exception of the lowest index is thrown, as it would be on one thread.</summary>
    public void Run(int count, int threads)
    {
        int helpers = Math.Max(0, Math.Min(threads, count) - 1);
        lock (_gate)
            (_count, _next, _vacancies, _failure) = (count, -1, helpers, null);
        for (int helper = 0; helper < helpers; helper++)
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        Work(0);

        // A helper that the pool has not yet started is not waited for, so a busy pool cannot hold a fit up.
        lock (_gate)
        {
            for (_vacancies = 0; _helping > 0; )
                Monitor.Wait(_gate);
        }

        _failure?.Info.Throw();
    }

    void IThreadPoolWorkItem.Execute()
    {
        int worker;
        lock (_gate)
        {
            if (_vacancies == 0)
                return;
            (worker, _helping) = (_vacancies--, _helping + 1);
        }

        Work(worker);
        lock (_gate)
        {
            _helping--;
            Monitor.Pulse(_gate);
        }
    }

    private void Work(int worker)
    {
        for (int index; (index = Interlocked.Increment(ref _next)) < _count; )
        {
            try
            {
                job(index, worker);
            }
            catch (Exception failure)
            {
                Volatile.Write(ref _next, _count);
                lock (_gate)
                    _failure = _failure?.Index < index ? _failure : (index, ExceptionDispatchInfo.Capture(failure));
            }
        }
    }
}
