using System.Collections;

namespace Microsoft.ML.Gamsel.Pipeline.Uncertainty;

/// <summary>The rows of a data view whose bits are set, under the same schema and annotations.</summary>
internal sealed class RowSubset(IDataView source, BitArray kept) : IDataView
{
    public bool CanShuffle => false;

    public DataViewSchema Schema => source.Schema;

    public long? GetRowCount() => null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(source.GetRowCursor(columnsNeeded), kept);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private sealed class Cursor(DataViewRowCursor input, BitArray kept) : DataViewRowCursor
    {
        private long _position = -1;

        public override long Position => _position;

        public override long Batch => input.Batch;

        public override DataViewSchema Schema => input.Schema;

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            input.GetGetter<TValue>(column);

        public override ValueGetter<Data.DataViewRowId> GetIdGetter() => input.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => input.IsColumnActive(column);

        public override bool MoveNext()
        {
            long rows = input.Position + 1;
            for (; input.MoveNext(); rows++)
            {
                if (rows < kept.Length && kept[(int)rows])
                {
                    _position++;
                    return true;
                }
            }

            if (rows != kept.Length && _position >= 0)
            {
                throw new InvalidOperationException(
                    $"The data gave {kept.Length} rows and then {rows}, but resampling reads them once per refit. " +
                    "Make the source repeatable, or wrap it in Data.Cache.");
            }

            _position = -1;
            return false;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                input.Dispose();
            base.Dispose(disposing);
        }
    }
}
