namespace Elgm.Execution;

/// <summary>
/// Runs a stream of items through three stages: they are taken in turn, worked on at once, and delivered in the order that they
/// were taken. Each thread carries its own item through all three, so none sleeps at a barrier.
/// </summary>
internal static class Pipeline
{
    // A turn comes within about the time of one delivery, and in a virtual machine waking from sleep can take longer.
    private const int SpinsBeforeSleep = 5000;

    /// <summary>If stages throw, the exception of the earliest item is thrown, as it would be on one thread.</summary>
    /// <param name="workspaces">One for each thread, to hold its item.</param>
    /// <param name="take">Puts the next item in a workspace; false if there is none.</param>
    /// <param name="work">The stage that threads do at once.</param>
    /// <param name="deliver">The last stage.</param>
    public static void Run<T>(T[] workspaces, Func<T, bool> take, Action<T> work, Action<T> deliver)
    {
        var gate = new Lock();
        (int taken, int delivered, bool isDrained, bool hasFailed) = (0, 0, false, false);
        Workers.For(workspaces.Length, workspaces.Length, (own, _) =>
        {
            for (int ticket = -1; Carry(workspaces[own], ref ticket); )
                Volatile.Write(ref delivered, ticket + 1);
        });

        bool Carry(T workspace, ref int ticket)
        {
            try
            {
                lock (gate)
                {
                    // Nothing more is taken once that has failed or found the end.
                    if (isDrained)
                        return false;
                    (ticket, isDrained) = (taken++, true);
                    if (isDrained = !take(workspace))
                        return false;
                }

                work(workspace);
                if (!AwaitTurn(ticket))
                    return false;
                deliver(workspace);
                return true;
            }
            catch (Exception)
            {
                if (!AwaitTurn(ticket))
                    return false;
                Volatile.Write(ref hasFailed, true);
                throw;
            }
        }

        // False if an earlier item has failed.
        bool AwaitTurn(int ticket)
        {
            for (SpinWait spinner = default; Volatile.Read(ref delivered) != ticket; spinner.SpinOnce(SpinsBeforeSleep))
            {
                if (Volatile.Read(ref hasFailed))
                    return false;
            }

            return true;
        }
    }
}
