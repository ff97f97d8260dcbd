namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>
/// Reads the cells that a plan may refuse when a cursor is opened, on the caller's thread. ML.NET scores on other threads, and
/// buries what they throw in an exception of its own.
/// </summary>
/// <param name="source">Where the rows come from.</param>
/// <param name="data">The rows; null if they need no check, or another pass over them could do harm.</param>
internal sealed class EarlyChecks(TableSource source, IDataView? data)
{
    private readonly HashSet<object> _passed = new(ReferenceEqualityComparer.Instance);

    /// <exception cref="InvalidOperationException">A cell cannot be read.</exception>
    public void Run(TableOutput output)
    {
        if (data is null)
            return;
        lock (_passed)
        {
            BoundColumn[] columns =
                Array.FindAll(output.Inputs, column => !_passed.Contains(column) && output.Check(column) is not null);
            if (columns.Length > 0)
                Read(data, columns, Array.ConvertAll(columns, column => output.Check(column)!));
            _passed.UnionWith(columns);
        }
    }

    private void Read(IDataView rows, BoundColumn[] columns, CellCheck[] checks)
    {
        using DataViewRowCursor cursor = rows.GetRowCursor(columns.Select(column => column.Input).Distinct());
        using var row = new RowCells(source, cursor);
        ColumnCells[] cells = Array.ConvertAll(columns, column => column.Cells(row));
        while (cursor.MoveNext())
        {
            for (int j = 0; j < cells.Length; j++)
            {
                Cell cell = cells[j].Read();
                try
                {
                    checks[j](cell);
                }
                catch (InvalidOperationException error)
                {
                    throw new InvalidOperationException($"{error.Message} It is in row {cursor.Position} (from 0).");
                }
            }
        }
    }
}
