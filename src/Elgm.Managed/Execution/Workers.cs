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
    private Failure? _failure;
    private int _count;
    private int _lastTaken;

    // Helpers that may still join this batch, and those that are at work on it.
    private int _vacancies;
    private int _helping;

    /// <summary>A caller's limit on threads, which by default is every core.</summary>
    public static int Resolve(int? threads)
    {
        if (threads < 1)
            throw new InputException($"the number of threads is {threads} but must be at least 1");
        return threads ?? Environment.ProcessorCount;
    }

    public static void For(int count, int threads, Action<int, int> job) => new Workers(job).Run(count, threads);

    /// <summary>If jobs throw, the exception of the lowest index is thrown, as it would be on one thread.</summary>
    public void Run(int count, int threads)
    {
        int helpers = Math.Max(0, Math.Min(threads, count) - 1);
        lock (_gate)
        {
            _count = count;
            _lastTaken = -1;
            _vacancies = helpers;
            _failure = null;
        }

        for (int helper = 0; helper < helpers; helper++)
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        Work(0);

        // A helper that the pool has not yet started is not waited for, so a busy pool cannot hold a fit up.
        lock (_gate)
        {
            _vacancies = 0;
            while (_helping > 0)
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
            worker = _vacancies--;
            _helping++;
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
        for (int index = Take(); index < _count; index = Take())
        {
            try
            {
                job(index, worker);
            }
            catch (Exception exception)
            {
                Fail(index, exception);
            }
        }
    }

    private int Take() => Interlocked.Increment(ref _lastTaken);

    /// <summary>Gives out no more jobs, and keeps the earliest failure.</summary>
    private void Fail(int index, Exception exception)
    {
        Volatile.Write(ref _lastTaken, _count);
        lock (_gate)
        {
            if (_failure is null || index < _failure.Index)
                _failure = new Failure(index, ExceptionDispatchInfo.Capture(exception));
        }
    }

    private sealed record Failure(int Index, ExceptionDispatchInfo Info);
}
