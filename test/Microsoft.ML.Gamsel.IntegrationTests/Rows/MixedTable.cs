using System.Globalization;
using System.Reflection;
using Microsoft.Data.Analysis;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.IntegrationTests.Sql;

namespace Microsoft.ML.Gamsel.IntegrationTests.Rows;

/// <summary>Some rows of mixed columns, and the same rows as each kind of source would hold them.</summary>
internal sealed record MixedTable(MixedColumn[] Columns, Drawn[][] Rows, bool IsEuropean)
{
    /// <summary>Seven kinds of column, so that any four seeds in a row have every kind, and two more at random.</summary>
    public static MixedTable Draw(int seed)
    {
        var random = new Random(seed);
        MixedColumn[] all = MixedColumns.All;
        MixedColumn[] columns = [.. Enumerable.Range(7 * seed, 7).Select(k => all[k % all.Length]).Union(random.GetItems(all, 2))];
        bool isEuropean = seed % 3 == 0;
        Drawn[][] rows = [.. Enumerable.Range(0, 400).Select(_ => Array.ConvertAll(columns, Cell))];
        return new MixedTable(columns, rows, isEuropean);

        Drawn Cell(MixedColumn column)
        {
            Drawn cell = column.Draw(random);
            return isEuropean && column.HasMarks
                ? cell with { Text = string.Concat(cell.Text.Select(letter => letter switch { '.' => ',', ',' => '.', _ => letter })) }
                : cell;
        }
    }

    /// <summary>Single rows, small sets, and sets that leave out the rows for which some column is text.</summary>
    public IEnumerable<int[]> Subsets(Random random)
    {
        int[] all = [.. Enumerable.Range(0, Rows.Length)];
        yield return all;
        foreach (int size in (int[])[1, 1, 1, 1, 2, 3, 8])
            yield return random.GetItems(all, size);
        foreach (int j in Enumerable.Range(0, Columns.Length))
        {
            string word = Rows[random.Next(Rows.Length)][j].Text;
            yield return [.. all
                .Where(i => Rows[i][j].Text is not ("UNKNOWN" or "unknown" or "none" or "V45" or "3+" or "other"))
                .Take(12)
                .DefaultIfEmpty()];
            yield return [.. all.Where(i => Rows[i][j].Text == word).Take(2)];
        }
    }

    public MixedTable Take(int[] places) => this with { Rows = [.. places.Select(i => Rows[i])] };

    public ITransformer Train(int seed)
    {
        var random = new Random(seed);
        var ml = new MLContext(seed);
        var options = new GamselOptions { Lambda = 0.002, PathLength = 3, BasisSize = 4 };
        string[] names = [.. Columns.Select(column => column.Name)];
        if (names.Contains("Group"))
            options.Features.Add(new() { Name = "Group", Categorical = seed % 2 == 0, RandomIntercept = seed % 2 == 1 });
        if (seed % 2 == 0)
            options.Pairs.Add(new() { First = names[0], Second = names[4] });
        string[] labels = [.. Rows.Select(row => $"{(int)(20 * (row.Sum(cell => cell.Effect) + 0.1 * random.Normal()))}")];
        return ml.Transforms.FeaturizeTable().Append(ml.Regression.Trainers.Gamsel(options)).Fit(Csv(labels));
    }

    public IDataView Csv(string[] labels = null)
    {
        string separator = IsEuropean ? ";" : ",";
        IEnumerable<IEnumerable<string>> rows = Rows
            .Select((row, i) => row.Select(Quoted).Concat(labels?[i..(i + 1)] ?? []))
            .Prepend(Columns.Select(column => column.Name).Concat(labels is null ? [] : ["Label"]));
        return Churn.Load(rows.Select(row => string.Join(separator, row)));

        string Quoted(Drawn cell) => cell.Text.Contains(separator) ? $"\"{cell.Text}\"" : cell.Text;
    }

    public DataFrame Frame() => new(Columns.Select<MixedColumn, DataFrameColumn>((column, j) => (IsTyped(j) ? column.Type.Name : "") switch
    {
        nameof(Double) => new DoubleDataFrameColumn(column.Name, Values<double>(j)),
        nameof(Int32) => new Int32DataFrameColumn(column.Name, Values<int>(j)),
        nameof(Int64) => new Int64DataFrameColumn(column.Name, Values<long>(j)),
        nameof(Boolean) => new BooleanDataFrameColumn(column.Name, Values<bool>(j)),
        nameof(DateTime) => new DateTimeDataFrameColumn(column.Name, Values<DateTime>(j)),
        _ => new StringDataFrameColumn(column.Name, Rows.Select(row => row[j].Text)),
    }));

    public IEnumerable<MixedRow> Objects() => Rows.Select(row =>
    {
        var made = new MixedRow();
        foreach ((MixedColumn column, Drawn cell) in Columns.Zip(row))
        {
            PropertyInfo property = typeof(MixedRow).GetProperty(column.Name);
            Type type = property.PropertyType;
            object value = type == typeof(string) ? cell.Text : cell.Value ?? (type == typeof(DateTime) ? default(DateTime) : double.NaN);
            property.SetValue(made, Convert.ChangeType(value, type, CultureInfo.InvariantCulture));
        }

        return made;
    });

    public IEnumerable<Dictionary<string, object>> Dictionaries(bool areTyped) =>
        Rows.Select(row => Columns.Zip(row).ToDictionary(own => own.First.Name, own => areTyped ? own.Second.Value : own.Second.Text));

    public Column[] DatabaseColumns(bool areTyped) => [.. Columns.Select((column, j) => areTyped && IsTyped(j)
        ? new Column(column.Name, column.SqlType, [.. Rows.Select(row => row[j].Value)])
        : Column.Of(column.Name, Rows.Select(row => row[j].Text)))];

    private bool IsTyped(int j) => Rows.All(row => row[j].Value is null || row[j].Value.GetType() == Columns[j].Type);

    private IEnumerable<T?> Values<T>(int j)
        where T : struct => Rows.Select(row => (T?)row[j].Value);
}
