using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Learns a table's plan, nearly always in one pass over its rows.</summary>
internal sealed class TableSurvey(
    IDataView data, ColumnRoles roles, TableOptions options, TrainerColumns? trainer, Workers workers)
{
    // The source may be slow, but asking takes as long as a held row does.
    private const int RowsPerCancellationCheck = 16;

    private readonly TableSource _source = new(data);
    private readonly List<string> _warnings = [];

    public TableStep Run()
    {
        _warnings.AddRange(_source.Table?.Raw.Warnings ?? []);
        ColumnSurvey[] surveys = Array.ConvertAll(roles.Features, Start);
        TargetSurvey[] targets = Array.ConvertAll(roles.Targets, StartTarget);
        if (Read([.. surveys, .. targets]) == 0)
            throw new InvalidOperationException("The table has no rows. Check the file and any filters before FeaturizeTable.");

        List<TableColumn> planned = Plan(surveys);
        if (planned.Count == 0)
        {
            throw new InvalidOperationException(
                $"None of the columns {Names.List(TableMapper.NamesOf(data.Schema))} is left as a feature. " +
                (_warnings.Count > 0 ? string.Join(" ", _warnings) : "Check the exceptions, and the loader's separator."));
        }

        WarnOfLostNulls([.. planned.ConvertAll(column => column.Name), .. Array.ConvertAll(targets, target => target.Name)]);
        TableTarget[] converted = Array.ConvertAll(targets, target => target.ToTarget());
        return new TableStep(
            options.OutputColumnName, [.. planned], converted, [.. roles.Kept, .. roles.Named], [.. _warnings]);
    }

    private List<TableColumn> Plan(ColumnSurvey[] surveys)
    {
        List<TableColumn> planned = [];
        List<ColumnSurvey> again = [];
        int slot = 0;
        foreach (ColumnSurvey survey in surveys)
        {
            if (survey.Finish() is not { } column)
                continue;
            planned.Add(column);
            if (survey.Again(column, trainer?.MakesLevels(column.Name, slot) ?? false) is { } second)
                again.Add(second);
            slot += column.Size();
        }

        if (again.Count > 0)
            Read([.. again]);
        foreach (ColumnSurvey survey in again)
            planned[planned.FindIndex(column => column.Name == survey.Name)] = survey.Finish()!;
        return planned;
    }

    private ColumnBrief BriefOf(string name) => new(name, _warnings.Add)
    {
        Loaded = _source.Loaded(data.Schema[name]),
        MayGroupByPoints = _source.Table?.Raw.MayGroupByPoints ?? false,
        DateFormat = options.DateFormat,
    };

    private ColumnSurvey Start(string name)
    {
        DataViewSchema.Column column = data.Schema[name];
        TableColumnType? given = roles.TypeOf(name);
        bool isKept = Array.IndexOf(roles.Kept, name) >= 0;
        ColumnBrief brief = BriefOf(name) with
        {
            Type = given,
            Words = _source.Loaded(column)?.Words ?? [],
            IsKept = isKept || given is not null,
            IsNamed = Array.IndexOf(roles.Named, name) >= 0,
            PrefersLevels = isKept || (trainer?.MakesLevels(name) ?? false),
        };
        return (column.Type, given) switch
        {
            (NumberDataViewType, null) or (NumberDataViewType or BooleanDataViewType, TableColumnType.Number) =>
                new NumberSurvey(brief),
            (_, null or TableColumnType.Date) when ColumnCells.IsDate(column.Type) => new DateSurvey(brief, Spelling.Unknown),
            (TextDataViewType or KeyDataViewType, null) => new TextSurvey(brief, mayBeValues: column.Type is TextDataViewType),
            (_, not null) when ColumnCells.CanRead(column.Type) =>
                new TextSurvey(brief, mayBeValues: given != TableColumnType.Category),
            _ => new TypeSurvey(brief, column),
        };
    }

    private TargetSurvey StartTarget(TableTarget target)
    {
        DataViewSchema.Column column = TableMapper.Find(data.Schema, target.Name)!.Value;
        return target.Kind == TargetKind.Number
            ? new AmountSurvey(BriefOf(column.Name), target, isText: column.Type is TextDataViewType)
            : new LabelSurvey(BriefOf(column.Name), target, options.PositiveLabel);
    }

    private long Read(ColumnSurvey[] surveys)
    {
        surveys = Array.FindAll(surveys, survey => survey is not TypeSurvey);
        var columns = new DataViewSchema.Column[surveys.Length];
        for (int j = 0; j < columns.Length; j++)
            columns[j] = data.Schema[surveys[j].Name];
        using DataViewRowCursor cursor = data.GetRowCursor(columns.Distinct());
        using var row = new RowCells(_source, cursor);
        return Read(cursor, surveys, Array.ConvertAll(surveys, survey => row.Of(data.Schema[survey.Name], survey.WantsText)));
    }

    private long Read(DataViewRowCursor cursor, ColumnSurvey[] surveys, ColumnCells[] cells)
    {
        long rows = 0;
        for (; cursor.MoveNext(); rows++)
        {
            if (rows % RowsPerCancellationCheck == 0)
                workers.CheckAlive();
            for (int j = 0; j < surveys.Length; j++)
                surveys[j].Add(cells[j].Read());
        }

        return rows;
    }

    private void WarnOfLostNulls(string[] used)
    {
        string[] lossy =
            Array.FindAll(used, name => _source.MayHaveLostNulls(data.Schema[name]) && Array.IndexOf(roles.Kept, name) < 0);
        if (lossy.Length > 0)
        {
            _warnings.Add(
                $"DatabaseLoader reads NULL as 0 or false in these columns: {Names.List(lossy.Distinct())}. " +
                "Load them as Single, where NULL is missing.");
        }
    }
}
