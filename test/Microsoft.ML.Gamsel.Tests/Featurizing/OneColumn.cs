using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Featurizing;

/// <summary>Files of one column x, and what the table transform makes of them.</summary>
internal static class OneColumn
{
    public static IDataView File(params IEnumerable<string> cells) => Churn.Load(cells.Select(cell => $"\"{cell}\"").Prepend("x"));

    public static IEnumerable<string> Cells(int count, Func<int, string> cell) => Enumerable.Range(0, count).Select(cell);

    public static TableTransformer Fit(IDataView data, TableColumnType? type = null)
    {
        var options = new TableOptions();
        if (type is not null)
            options.Types["X"] = type.Value;
        return new MLContext(1).Transforms.FeaturizeTable(options).Fit(data);
    }

    /// <summary>The first feature in each row.</summary>
    public static float[] Values(ITransformer table, IDataView data) => [.. Churn.Vectors(table, data).Select(row => row[0])];

    /// <summary>Each row's level, with null for none.</summary>
    public static string[] Levels(ITransformer table, IDataView data)
    {
        string[] names = SlotNames(table, data);
        return [.. Churn.Vectors(table, data).Select(row => Array.IndexOf(row, 1) is >= 0 and int slot ? names[slot][2..] : null)];
    }

    public static string[] SlotNames(ITransformer table, IDataView data)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        table.GetOutputSchema(data.Schema)["Features"].GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    /// <summary>The message of a refusal, which no other exception may wrap.</summary>
    public static string Refusal(Func<object> read)
    {
        var error = Assert.Throws<InvalidOperationException>(read);
        Assert.Null(error.InnerException);
        return error.Message;
    }
}
