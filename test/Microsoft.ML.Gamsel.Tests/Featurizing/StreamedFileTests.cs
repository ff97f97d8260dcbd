using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Tables;
using Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

namespace Microsoft.ML.Gamsel.Tests.Featurizing;

/// <summary>A file that is too large to hold gives what a small one does.</summary>
public sealed class StreamedFileTests : IDisposable
{
    private readonly MLContext _ml = new(1);
    private readonly string _file = Path.GetTempFileName();

    public void Dispose() => File.Delete(_file);

    [Fact]
    public void It_gives_the_same_columns_and_model_even_once_it_is_deleted()
    {
        IDataView held = Churn.Load(Churn.Lines);
        IDataView streamed = Stream(Churn.Lines);
        File.Delete(_file);

        Assert.Equal((false, 300), (streamed.CanShuffle, streamed.GetRowCount()));
        Assert.Equal(
            held.Preview(300).RowView.SelectMany(row => row.Values, (_, cell) => $"{cell}"),
            streamed.Preview(300).RowView.SelectMany(row => row.Values, (_, cell) => $"{cell}"));
        Assert.Equal(Churn.Train(held).GetAdditiveModel().ToJson(), Churn.Train(streamed).GetAdditiveModel().ToJson());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Its_text_is_found_in_any_order_of_rows(bool isShuffled)
    {
        string[] levels = ["250.1", "250.10", "NA"];
        TableTransformer table = OneColumn.Fit(OneColumn.File([.. levels, "V45"]));
        IDataView data = _ml.Data.SkipRows(Stream(["x,k", .. OneColumn.Cells(200, k => $"{levels[k % 3]},{k % 3}")]), 2);
        data = isShuffled ? _ml.Data.ShuffleRows(data, seed: 1, shuffleSource: false) : data;

        Assert.Equal(data.GetColumn<float>("k").Select(k => levels[(int)k]), OneColumn.Levels(table, data));
    }

    [Fact]
    public void A_held_file_deals_its_rows_to_several_cursors_in_their_order()
    {
        IDataView data = OneColumn.File(OneColumn.Cells(3500, k => $"{k % 700}.5"));
        List<(long Batch, float Value)> rows = [];
        DataViewRowCursor[] cursors = data.GetRowCursorSet(data.Schema, 3);
        foreach (DataViewRowCursor cursor in cursors)
        {
            ValueGetter<float> get = cursor.GetGetter<float>(data.Schema[0]);
            for (float value = 0; cursor.MoveNext(); rows.Add((cursor.Batch, value)))
                get(ref value);
        }

        Assert.Equal(3, cursors.Length);
        Assert.Equal(Enumerable.Range(0, 3500).Select(k => k % 700 + 0.5f), rows.OrderBy(row => row.Batch).Select(row => row.Value));
        Assert.Equal(data.GetColumn<float>("x"), OneColumn.Values(OneColumn.Fit(data), data));
    }

    [Fact]
    public void A_change_to_it_is_refused()
    {
        IDataView data = Stream(["x", "1"]);
        File.AppendAllText(_file, "2\n");

        Assert.Contains(
            "changed while it was read", Assert.Throws<InvalidDataException>(() => data.GetColumn<float>("x").ToArray()).Message);
    }

    private LoadedTable Stream(string[] lines)
    {
        File.WriteAllLines(_file, lines);
        return new LoadedTable(new CsvFile(_file, new FileBytes(_file, mostHeldBytes: 0), null, null), null);
    }
}
