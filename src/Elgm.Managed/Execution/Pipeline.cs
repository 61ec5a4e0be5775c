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
        var stages = new Stages<T>(take, work, deliver);
        Workers.For(workspaces.Length, workspaces.Length, (own, _) => stages.CarryAll(workspaces[own]));
    }

    /// <summary>An item's ticket is its place in the stream.</summary>
    private sealed class Stages<T>(Func<T, bool> take, Action<T> work, Action<T> deliver)
    {
        private readonly Lock _gate = new();
        private int _taken;
        private bool _isDrained;
        private volatile int _delivered;
        private volatile bool _hasFailed;

        /// <summary>One thread's work.</summary>
        public void CarryAll(T workspace)
        {
            int ticket = -1;
            try
            {
                while (TryTake(workspace, ref ticket))
                {
                    work(workspace);
                    if (!AwaitTurn(ticket))
                        return;
                    deliver(workspace);
                    _delivered = ticket + 1;
                }
            }
            catch (Exception)
            {
                if (!AwaitTurn(ticket))
                    return;
                _hasFailed = true;
                throw;
            }
        }

        private bool TryTake(T workspace, ref int ticket)
        {
            lock (_gate)
            {
                if (_isDrained)
                    return false;
                ticket = _taken++;

                // If taking throws, nothing more is taken.
                _isDrained = true;
                bool hasItem = take(workspace);
                _isDrained = !hasItem;
                return hasItem;
            }
        }

        /// <summary>False if an earlier item has failed.</summary>
        private bool AwaitTurn(int ticket)
        {
            SpinWait spinner = default;
            while (_delivered != ticket)
            {
                if (_hasFailed)
                    return false;
                spinner.SpinOnce(SpinsBeforeSleep);
            }

            return true;
        }
    }
}
