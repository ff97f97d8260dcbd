using System.Runtime.ExceptionServices;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>
/// Runs several fits on one reading of streamed rows. Each has a thread to wait on. A block is read once all that are
/// still fitting ask for it, so together they take as many passes as the longest would alone.
/// </summary>
internal sealed class SharedReading : IDisposable
{
    private readonly IEnumerable<RowBlock> _source;
    private readonly Barrier _barrier;
    private readonly SemaphoreSlim _running;
    private readonly CancellationTokenSource _failed = new();
    private IEnumerator<RowBlock>? _pass;
    private RowBlock? _block;
    private ExceptionDispatchInfo? _failure;

    private SharedReading(IEnumerable<RowBlock> source, int fits, int atOnce)
    {
        _source = source;
        _barrier = new Barrier(fits, _ => Guard(ReadNext));
        _running = new SemaphoreSlim(atOnce);
    }

    /// <param name="source">Blocks that are not yet encoded.</param>
    /// <param name="fits">The number of fits.</param>
    /// <param name="atOnce">How many of them may work at a time.</param>
    /// <param name="fit">Is given its number and its own copy of the source, which it reads one pass at a time.</param>
    public static void Run(IEnumerable<RowBlock> source, int fits, int atOnce, Action<int, IEnumerable<RowBlock>> fit)
    {
        using var reading = new SharedReading(source, fits, atOnce);
        Thread[] threads = [.. Enumerable.Range(0, fits).Select(k => new Thread(() => reading.Work(blocks => fit(k, blocks))))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        reading._failure?.Throw();
    }

    public void Dispose()
    {
        _pass?.Dispose();
        _barrier.Dispose();
        _running.Dispose();
        _failed.Dispose();
    }

    private void Work(Action<IEnumerable<RowBlock>> fit) => Guard(() =>
    {
        _running.Wait(_failed.Token);
        fit(Pass());
        _running.Release();
        _barrier.RemoveParticipant();
    });

    // The caller sees the first exception. Those of the fits that it stops come later.
    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
            _failed.Cancel();
        }
    }

    private IEnumerable<RowBlock> Pass()
    {
        // A fit that left its last pass early waits for the others to end it.
        while (_block is not null)
            Next();

        // Encoding changes a block, and each fit has its own bases.
        while (Next() is { } block)
            yield return block.Copy();
    }

    private RowBlock? Next()
    {
        _running.Release();
        _barrier.SignalAndWait(_failed.Token);
        _running.Wait(_failed.Token);
        return _block;
    }

    private void ReadNext()
    {
        _pass ??= _source.GetEnumerator();
        _block = _pass.MoveNext() ? _pass.Current : null;
        if (_block is not null)
            return;
        _pass.Dispose();
        _pass = null;
    }
}
