using System.Runtime.ExceptionServices;

namespace Elgm.Runtime;

/// <summary>Shares numbered jobs among threads. A job's result must not depend on which thread runs it.</summary>
internal static class Workers
{
    /// <summary>A caller's limit on threads, which by default is every core.</summary>
    public static int Resolve(int? threads) =>
        threads < 1 ? throw new InputException($"the number of threads is {threads} but must be at least 1") : threads ?? Environment.ProcessorCount;

    /// <summary>Runs <c>job(index, worker)</c> for each index, with <c>worker</c> below <paramref name="threads"/>.</summary>
    /// <remarks>If jobs throw, the exception of the lowest index is thrown, as it would be on one thread.</remarks>
    public static void For(int count, int threads, Action<int, int> job)
    {
        if (threads <= 1 || count <= 1)
        {
            for (int index = 0; index < count; index++)
                job(index, 0);
            return;
        }

        int next = -1;
        var failures = new SortedList<int, ExceptionDispatchInfo>();
        Parallel.For(0, Math.Min(threads, count), worker =>
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
            {
                try
                {
                    job(index, worker);
                }
                catch (Exception failure)
                {
                    Volatile.Write(ref next, count);
                    lock (failures)
                        failures.Add(index, ExceptionDispatchInfo.Capture(failure));
                }
            }
        });
        failures.Values.FirstOrDefault()?.Throw();
    }
}
