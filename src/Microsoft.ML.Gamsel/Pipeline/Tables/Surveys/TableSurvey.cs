using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Learns a table's plan in one pass over its rows.</summary>
internal static class TableSurvey
{
    public static TablePlan Run(IDataView data, ColumnRoles roles, TableOptions options, Workers workers)
    {
        var source = new TableSource(data);
        DataViewSchema.Column[] columns = [.. roles.Features.Select(name => data.Schema[name])];
        DataViewSchema.Column[] targets = [.. roles.Targets
            .Select(target => TableMapper.Find(data.Schema, target.Name)!.Value)];
        using DataViewRowCursor cursor = data.GetRowCursor(columns.Concat(targets).DistinctBy(column => column.Index));
        ColumnSurvey[] surveys = Array.ConvertAll(columns, column => Start(column, source.Reader(cursor, column), options));
        LabelSurvey? label = roles.Targets is [{ Kind: not LabelKind.Number } classified, ..]
            ? new LabelSurvey(classified, source.Reader(cursor, targets[0]))
            : null;

        // A word among these is refused here, where no cursor of ML.NET's wraps the exception in its own.
        Func<double>[] numbers = [.. targets
            .Where((column, k) => roles.Targets[k].Kind == LabelKind.Number && column.Type is TextDataViewType)
            .Select(column => source.Reader(cursor, column).Numbers())];

        long rows = 0;
        for (; cursor.MoveNext(); rows++)
        {
            workers.CheckAlive();
            label?.Add();
            foreach (Func<double> read in numbers)
                read();
            foreach (ColumnSurvey survey in surveys)
                survey.Add();
        }

        if (rows == 0)
            throw new InvalidOperationException("The table has no rows. Check the file and any filters before FeaturizeTable.");

        List<string> warnings = [];
        TableColumn[] planned = [.. surveys
            .Select(survey => survey.Finish(roles.Kept.Contains(survey.Name), warnings.Add))
            .OfType<TableColumn>()];
        if (planned.Length == 0)
        {
            throw new InvalidOperationException(
                $"None of the columns {Names.List(data.Schema.Select(column => column.Name))} is left as a feature. " +
                (warnings.Count > 0 ? string.Join(" ", warnings) : "Check the exceptions, and the loader's separator."));
        }

        IEnumerable<DataViewSchema.Column> used = planned.Select(column => data.Schema[column.Name]).Concat(targets);
        string[] lossy = [.. used.Where(source.MayHaveLostNulls).Select(column => column.Name).Except(roles.Kept)];
        if (lossy.Length > 0)
        {
            warnings.Add(
                $"DatabaseLoader reads NULL as 0 or false in these columns: {Names.List(lossy)}. " +
                "Load them as Single, where NULL is missing.");
        }

        TableTarget[] converted = [.. roles.Targets];
        if (label is not null)
            converted[0] = label.Finish(options.PositiveLabel, warnings.Add);
        return new TablePlan(options.OutputColumnName, planned, converted, roles.Kept, [.. warnings]);
    }

    private static ColumnSurvey Start(DataViewSchema.Column column, CellReader cells, TableOptions options) => column.Type switch
    {
        NumberDataViewType => new NumberSurvey(column.Name, cells.Numbers()),
        TextDataViewType => new TextSurvey(column.Name, cells.Texts(), new DateTextSurvey(column.Name, options.DateFormat)),
        KeyDataViewType => new TextSurvey(column.Name, cells.Texts(), dates: null),
        _ when CellReader.IsDate(column.Type) => new DateSurvey(column.Name, cells.Dates(DateSpelling.Unambiguous)),
        _ => new TypeSurvey(column),
    };
}
