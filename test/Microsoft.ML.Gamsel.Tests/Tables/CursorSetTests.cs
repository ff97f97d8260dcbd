using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class CursorSetTests
{
    private static readonly Table Rows = Table.Regression(9000, 3, seed: 1);

    [Theory]
    [InlineData(1)]
    [InlineData(700)]
    [InlineData(6000)]
    public void Partitions_are_read_side_by_side_and_give_the_model_of_one_cursor(int batchRows)
    {
        var view = new Partitioned(Rows.View(new MLContext(1)), batchRows);
        Assert.Equal(Fit(Rows.View(new MLContext(1)), threads: 1), Fit(view, threads: 3));
        Assert.Equal(3, view.MostCursors);
        Assert.Equal(0, view.OpenCursors);
    }

    [Fact]
    public void The_cursor_sets_of_a_cache_and_of_transforms_do_so_too()
    {
        var ml = new MLContext(1);
        IDataView plain = Rows.View(ml);
        string expected = Fit(plain, threads: 1);
        Assert.Equal(expected, Fit(ml.Data.Cache(plain), threads: 3));
        Assert.Equal(expected, Fit(ml.Transforms.ReplaceMissingValues("Features").Fit(plain).Transform(plain), threads: 3));
    }

    [Fact]
    public void A_view_without_cursor_sets_is_read_by_its_one_cursor() => Assert.Equal(
        Fit(Rows.View(new MLContext(1)), threads: 1),
        Fit(new Partitioned(Rows.View(new MLContext(1)), batchRows: 1) { HasSets = false }, threads: 3));

    [Fact]
    public void A_bad_row_is_named_by_its_place_among_all_and_the_cursors_are_closed()
    {
        Table bad = Rows with { Y = [.. Rows.Y.Select((y, i) => i == 5000 ? float.PositiveInfinity : y)] };
        var view = new Partitioned(bad.View(new MLContext(1)), batchRows: 100);
        Assert.Contains("row 5000 ", Assert.Throws<InvalidOperationException>(() => Fit(view, threads: 3)).Message);
        Assert.Equal(0, view.OpenCursors);
    }

    [Fact]
    public void A_partition_that_fails_stops_the_fit_with_its_own_exception()
    {
        var view = new Partitioned(Rows.View(new MLContext(1)), batchRows: 100) { FailingRow = 8500 };
        Assert.Throws<IOException>(() => Fit(view, threads: 3));
        Assert.Equal(0, view.OpenCursors);
    }

    // Folds are dealt by position, so another order would give another model.
    private static string Fit(IDataView data, int threads)
    {
        var options = new GamselOptions { NumberOfThreads = threads, NumberOfFolds = 2, AdaptivePower = 0, PathLength = 4, BasisSize = 5 };
        return new MLContext(1).Regression.Trainers.Gamsel(options).Fit(data).GetAdditiveModel().ToJson();
    }

    // Deals batches of rows to its cursors in turn, starting with the last.
    private sealed class Partitioned(IDataView source, int batchRows) : IDataView
    {
        private int _open;

        public bool HasSets { get; init; } = true;

        public long FailingRow { get; init; } = -1;

        public int MostCursors { get; private set; }

        public int OpenCursors => _open;

        public bool CanShuffle => false;

        public DataViewSchema Schema => source.Schema;

        public long? GetRowCount() => null;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random rand = null) =>
            source.GetRowCursor(columnsNeeded);

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random rand = null)
        {
            if (!HasSets)
                throw new NotImplementedException();
            MostCursors = Math.Max(MostCursors, n);
            Interlocked.Add(ref _open, n);
            return [.. Enumerable.Range(0, n).Select(k => new Part(this, source.GetRowCursor(columnsNeeded), batchRows, n - 1 - k, n))];
        }

        private sealed class Part(Partitioned view, DataViewRowCursor all, int batchRows, int part, int parts) : DataViewRowCursor
        {
            public override long Position => throw new NotSupportedException();

            public override long Batch => all.Position / batchRows;

            public override DataViewSchema Schema => all.Schema;

            public override bool MoveNext()
            {
                while (all.MoveNext())
                {
                    if (Batch % parts == part)
                        return all.Position == view.FailingRow ? throw new IOException() : true;
                }

                return false;
            }

            public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => all.GetGetter<TValue>(column);

            public override ValueGetter<DataViewRowId> GetIdGetter() => all.GetIdGetter();

            public override bool IsColumnActive(DataViewSchema.Column column) => all.IsColumnActive(column);

            protected override void Dispose(bool disposing)
            {
                Interlocked.Decrement(ref view._open);
                all.Dispose();
                base.Dispose(disposing);
            }
        }
    }
}
