using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.ExceptionServices;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>
/// Reads the cursors of a set side by side, and gives their rows by rising <see cref="DataViewRow.Batch"/>, which a
/// data view promises is the order of its single cursor.
/// </summary>
internal sealed class MergedCursor : DataViewRowCursor
{
    // One thread takes all of their rows, and keeps up with no more.
    private const int MostCursors = 8;

    // Rows are handed over in chunks that are large enough to be worth waking a thread, and take little memory.
    private const int ValuesPerChunk = 1 << 15;
    private const int MostChunkRows = 1024;
    private const int WaitingChunks = 4;

    private const string SplitterFailure = "Splitter/consolidator worker";

    private readonly DataViewRowCursor[] _cursors;
    private readonly DataViewSchema.Column[] _columns;
    private readonly Lane[] _lanes;
    private Lane? _current;
    private long _position = -1;

    private MergedCursor(DataViewRowCursor[] cursors, DataViewSchema.Column[] columns, Action checkAlive)
    {
        _cursors = cursors;
        _columns = columns;
        _lanes = Array.ConvertAll(cursors, cursor => new Lane(cursor, columns, checkAlive));
    }

    public override DataViewSchema Schema => _cursors[0].Schema;

    public override long Position => _position;

    public override long Batch => 0;

    /// <summary>A cursor on all rows in their order, which uses several threads if the fit and the view allow it.</summary>
    public static DataViewRowCursor Open(IDataView data, DataViewSchema.Column[] columns, Workers workers)
    {
        DataViewRowCursor[]? cursors;
        try
        {
            cursors = data.GetRowCursorSet(columns, Math.Min(workers.Threads, MostCursors));
        }
        catch (Exception error) when (error is NotImplementedException or NotSupportedException)
        {
            // A view of the user's own often has only the single cursor.
            cursors = null;
        }

        return cursors switch
        {
            null or [] => data.GetRowCursor(columns),
            [DataViewRowCursor only] => only,
            _ => new MergedCursor(cursors, columns, workers.CheckAlive),
        };
    }

    public override bool MoveNext()
    {
        _position++;
        if (_current is null)
        {
            Array.ForEach(_lanes, lane => lane.Start());
            Array.ForEach(_lanes, lane => lane.Advance());
        }
        else if (_current.AdvanceWithinBatch())
            return true;

        _current = _lanes.MinBy(lane => (lane.Chunk is null, lane.Batch))!;
        return _current.Chunk is not null;
    }

    public override bool IsColumnActive(DataViewSchema.Column column) => _columns.Any(own => own.Index == column.Index);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        int place = Array.FindIndex(_columns, own => own.Index == column.Index);

        // The caller's last vector takes the place of this one, which saves a copy. So a row's can be got only once.
        if (typeof(TValue) == typeof(VBuffer<float>))
            return (ref TValue value) => (value, Cell()) = (Cell(), value);
        return (ref TValue value) => value = Cell();

        ref TValue Cell() => ref ((TValue[])_current!.Chunk!.Columns[place])[_current.Row];
    }

    public override ValueGetter<DataViewRowId> GetIdGetter() =>
        (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Array.ForEach(_lanes, lane => lane.Dispose());
            Array.ForEach(_cursors, cursor => cursor.Dispose());
        }

        base.Dispose(disposing);
    }

    // Gets a column's value into a row of a chunk, and says how many numbers it has.
    private delegate int Copy(Array values, int row);

    private delegate Copy CopyMaker(DataViewRowCursor cursor, DataViewSchema.Column column);

    private sealed record Chunk(Array[] Columns, long[] Batches)
    {
        public int Count { get; set; }
    }

    // One cursor of the set, and the place that the merge has reached in it.
    private sealed class Lane(DataViewRowCursor cursor, DataViewSchema.Column[] columns, Action checkAlive) : IDisposable
    {
        private readonly ConcurrentQueue<Chunk> _spare = [];
        private Prefetcher<Chunk>? _chunks;

        /// <summary>Null at the end.</summary>
        public Chunk? Chunk { get; private set; }

        public int Row { get; private set; }

        public long Batch => Chunk?.Batches[Row] ?? 0;

        public void Start() => _chunks = new Prefetcher<Chunk>(Read(), WaitingChunks);

        public void Advance()
        {
            Row++;
            if (Row < Chunk?.Count)
                return;
            if (Chunk is not null)
                _spare.Enqueue(Chunk);
            Chunk = _chunks!.Take();
            Row = 0;
        }

        public bool AdvanceWithinBatch()
        {
            long batch = Batch;
            Advance();
            return Chunk is not null && Batch == batch;
        }

        public void Dispose() => _chunks?.Dispose();

        private static Copy CopyOf<T>(DataViewRowCursor cursor, DataViewSchema.Column column)
        {
            ValueGetter<T> get = cursor.GetGetter<T>(column);
            return (values, row) =>
            {
                ref T value = ref ((T[])values)[row];
                get(ref value);
                return value is VBuffer<float> vector ? vector.GetValues().Length : 1;
            };
        }

        private IEnumerator<Chunk> Read()
        {
            MethodInfo ofAnyType = new CopyMaker(CopyOf<float>).Method.GetGenericMethodDefinition();
            Copy[] copies = Array.ConvertAll(columns, column =>
                ofAnyType.MakeGenericMethod(column.Type.RawType).CreateDelegate<CopyMaker>()(cursor, column));
            bool hasMore = true;
            while (hasMore)
            {
                Chunk chunk = _spare.TryDequeue(out Chunk? used) ? used : NewChunk();
                hasMore = Fill(chunk, copies);
                if (chunk.Count > 0)
                    yield return chunk;
            }
        }

        // Says whether the cursor may have more rows.
        private bool Fill(Chunk chunk, Copy[] copies)
        {
            int values = 0;
            for (chunk.Count = 0; chunk.Count < MostChunkRows && values < ValuesPerChunk; chunk.Count++)
            {
                checkAlive();
                if (!MoveNext())
                    return false;
                chunk.Batches[chunk.Count] = cursor.Batch;
                for (int c = 0; c < copies.Length; c++)
                    values += copies[c](chunk.Columns[c], chunk.Count);
            }

            return true;
        }

        // A transform splits a single cursor on a thread of its own, and wraps what that throws. The user gets the same
        // exception on any number of threads.
        private bool MoveNext()
        {
            try
            {
                return cursor.MoveNext();
            }
            catch (InvalidOperationException error) when (
                error.InnerException is { } cause && error.Message.StartsWith(SplitterFailure, StringComparison.Ordinal))
            {
                ExceptionDispatchInfo.Throw(cause);
                throw;
            }
        }

        private Chunk NewChunk() => new(
            Array.ConvertAll(columns, column => Array.CreateInstance(column.Type.RawType, MostChunkRows)),
            new long[MostChunkRows]);
    }
}
