using System.Collections.Concurrent;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>Runs through a sequence on a thread of its own, a few items ahead of their use.</summary>
internal sealed class Prefetcher<T> : IDisposable
    where T : class
{
    private readonly BlockingCollection<T> _ready;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _fetching;

    /// <param name="source">It stays the caller's to dispose, after this.</param>
    /// <param name="capacity">The most items that may wait.</param>
    public Prefetcher(IEnumerator<T> source, int capacity)
    {
        _ready = new BlockingCollection<T>(capacity);
        _fetching = Task.Factory.StartNew(
            Fetch, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void Fetch()
        {
            try
            {
                while (source.MoveNext())
                    _ready.Add(source.Current, _stop.Token);
            }
            finally
            {
                _ready.CompleteAdding();
            }
        }
    }

    /// <summary>The next item, or null at the end. If the sequence threw, so does this, after the items before.</summary>
    public T? Take()
    {
        if (_ready.TryTake(out T? item, Timeout.Infinite))
            return item;
        _fetching.GetAwaiter().GetResult();
        return null;
    }

    /// <summary>Waits for the item that is being fetched. A failure that nobody reached is dropped with it.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        _fetching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        _stop.Dispose();
        _ready.Dispose();
    }
}
