using System.Runtime.ExceptionServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>The threads of one fit, and its cancellation. No result depends on how many threads there are.</summary>
/// <param name="threads">The most threads to use.</param>
/// <param name="checkAlive">Throws when the fit is cancelled.</param>
internal sealed class Workers(int threads, Action checkAlive)
{
    // A thread's turn to commit comes sooner than it would wake from a sleep.
    private const int SpinsBeforeSleeping = 2000;

    public int Threads => threads;

    /// <summary>
    /// The same cancellation on fewer threads, for work that runs beside other work or needs much memory per thread.
    /// </summary>
    public Workers AtMost(long limit) => threads <= limit ? this : new Workers((int)Math.Max(limit, 1), checkAlive);

    public void CheckAlive() => checkAlive();

    /// <summary>Runs independent jobs.</summary>
    public void For(int count, Action<int> job)
    {
        int next = -1;
        int stop = 0;
        Run(Math.Min(threads, count), _ =>
        {
            while (Volatile.Read(ref stop) == 0)
            {
                int i = Interlocked.Increment(ref next);
                if (i >= count)
                    return;
                checkAlive();
                job(i);
            }
        }, onFailure: () => Volatile.Write(ref stop, 1));
    }

    /// <summary>
    /// Computes items side by side, each into its thread's own state, and commits them one at a time in their order, so
    /// that sums round the same way on any number of threads. Fetching the next item overlaps with the other threads'
    /// work.
    /// </summary>
    public void Reduce<TItem, TState>(
        IEnumerable<TItem> items,
        Func<int, TState> stateOfThread,
        Action<TItem, TState> compute,
        Action<TItem, TState> commit)
    {
        using IEnumerator<TItem> source = items.GetEnumerator();
        int fetched = 0;
        int committed = 0;
        int stop = 0;
        int busyThreads = items.TryGetNonEnumeratedCount(out int count) ? Math.Min(threads, count) : threads;
        Run(busyThreads, thread =>
        {
            while (Volatile.Read(ref stop) == 0)
            {
                checkAlive();
                TItem item;
                int turn;
                lock (source)
                {
                    if (!source.MoveNext())
                        return;
                    item = source.Current;
                    turn = fetched;
                    fetched++;
                }

                TState state = stateOfThread(thread);
                compute(item, state);
                SpinWait wait = default;
                while (Volatile.Read(ref committed) != turn)
                {
                    if (Volatile.Read(ref stop) != 0)
                        return;
                    wait.SpinOnce(SpinsBeforeSleeping);
                }

                commit(item, state);
                Volatile.Write(ref committed, turn + 1);
            }
        }, onFailure: () => Volatile.Write(ref stop, 1));
    }

    private static void Run(int count, Action<int> worker, Action onFailure)
    {
        if (count <= 1)
        {
            worker(0);
            return;
        }

        // The caller sees the first exception as it was thrown, not an AggregateException.
        ExceptionDispatchInfo? failure = null;
        Parallel.For(0, count, thread =>
        {
            try
            {
                worker(thread);
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
                onFailure();
            }
        });
        failure?.Throw();
    }
}
