using Microsoft.Data.Analysis;
using Microsoft.Data.Sqlite;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Featurizing;

/// <summary>The same table from a DataFrame, a text loader and a database.</summary>
public sealed class SourceTests : IDisposable
{
    private static readonly string[] Names = Churn.Lines[0].Split(',');
    private static readonly IDataView Csv = Churn.Load(Churn.Lines);
    private static readonly float[] Expected = Churn.Scores(Churn.Train(Csv), Csv);

    private readonly MLContext _ml = new(1);
    private readonly string _file = Path.GetTempFileName();

    public void Dispose() => File.Delete(_file);

    [Fact]
    public void A_frame_with_null_integers_gives_the_same_model()
    {
        Type[] types = [.. Names.Select(name => TypeOf(name, typeof(int)))];
        DataFrame frame = DataFrame.LoadCsvFromString(
            string.Join('\n', Churn.Lines), dataTypes: types, cultureInfo: System.Globalization.CultureInfo.InvariantCulture);

        Assert.InRange(frame["support_calls"].NullCount, 5, 30);
        Assert.Equal(Expected, Churn.Scores(Churn.Train(frame), frame));
    }

    [Theory]
    [InlineData("nothing")]
    [InlineData("a split")]
    [InlineData("a shuffle")]
    [InlineData("a transform")]
    [InlineData("a filter")]
    [InlineData("a cache")]
    [InlineData("a shuffle, a filter and two caches")]
    public void A_frames_nulls_are_missing_after(string step)
    {
        DataFrame frame = Frame();
        IDataView data = step switch
        {
            "a split" => _ml.Data.TrainTestSplit(frame, testFraction: 0.5).TestSet,
            "a shuffle" => _ml.Data.SkipRows(_ml.Data.ShuffleRows(frame), 3),
            "a transform" => _ml.Transforms.CopyColumns("copy", "row").Fit(frame).Transform(frame),
            "a filter" => _ml.Data.FilterByCustomPredicate<Numbered>(frame, row => row.Row % 7 == 1),
            "a cache" => _ml.Data.Cache(_ml.Data.SkipRows(frame, 1)),
            "a shuffle, a filter and two caches" =>
                _ml.Data.Cache(_ml.Data.FilterRowsByColumn(_ml.Data.Cache(Ranked(_ml.Data.ShuffleRows(frame))), "rank", lowerBound: 7)),
            _ => frame,
        };
        float[][] rows = Churn.Vectors(_ml.Transforms.FeaturizeTable().Fit(frame), data);

        Assert.InRange(rows.Length, 10, 60);
        Assert.All(rows, row => Assert.Equal([row[0] % 2 == 0, row[0] % 3 == 0, row[0] % 5 == 0], row[1..4].Select(float.IsNaN)));
    }

    [Fact]
    public void A_cache_checkpoint_before_the_table_changes_no_model()
    {
        Type[] types = [.. Names.Select(name => TypeOf(name, typeof(int)))];
        DataFrame frame = DataFrame.LoadCsvFromString(
            string.Join('\n', Churn.Lines), dataTypes: types, cultureInfo: System.Globalization.CultureInfo.InvariantCulture);
        ITransformer model = _ml.Transforms.DropColumns("fold")
            .AppendCacheCheckpoint(_ml)
            .Append(_ml.Transforms.FeaturizeTable().Append(_ml.BinaryClassification.Trainers.Gamsel(Churn.Quick())))
            .Fit(frame);

        Assert.Equal(Expected, Churn.Scores(model, frame));
    }

    [Fact]
    public void A_bad_cell_is_refused_in_an_exception_of_its_own()
    {
        IDataView bad = Churn.Load(Churn.With("age", (cell, i) => i == 200 ? "old" : cell));

        Assert.Matches("^The column 'age' has the value 'old'.* row 200", OneColumn.Refusal(() => Churn.Scores(Churn.Train(Csv), bad)));
    }

    [Fact]
    public void A_column_that_a_transform_replaced_has_no_nulls_and_resampled_ones_are_refused()
    {
        DataFrame frame = Frame();
        TableTransformer table = _ml.Transforms.FeaturizeTable().Fit(frame);
        IDataView replaced = _ml.Transforms.CopyColumns("count", "row").Fit(frame).Transform(frame);

        Assert.All(Churn.Vectors(table, replaced), row => Assert.Equal(row[0], row[1]));
        Assert.Contains("has nulls", Churn.Refusal(() => Churn.Vectors(table, _ml.Data.BootstrapSample(frame))));
    }

    [Fact]
    public void A_text_loader_gives_the_same_model()
    {
        File.WriteAllLines(_file, Churn.Lines);
        IDataView data = _ml.Data.LoadFromTextFile(_file, new TextLoader.Options
        {
            Separators = [','],
            HasHeader = true,
            MissingRealsAsNaNs = true,
            Columns =
            [
                .. Names.Select((name, j) =>
                    new TextLoader.Column(name, Enum.Parse<DataKind>(TypeOf(name, typeof(double)).Name), j)),
            ],
        });
        Assert.Equal(Expected, Churn.Scores(Churn.Train(data), data));
    }

    [Fact]
    public void A_database_gives_the_same_model_or_says_where_nulls_are_lost()
    {
        string address = $"Data Source={_file};Pooling=false";
        using (var connection = new SqliteConnection(address))
        {
            connection.Open();
            using SqliteCommand command = connection.CreateCommand();
            IEnumerable<string> rows = Churn.Lines[1..].Select(line => $"({string.Join(',', line.Split(',').Select(Literal))})");
            command.CommandText = $"create table t({string.Join(" numeric,", Names)}); insert into t values {string.Join(',', rows)}";
            command.ExecuteNonQuery();
        }

        IDataView singles = Load(typeof(float));
        IDataView integers = Load(typeof(int));
        Assert.Equal(Expected, Churn.Scores(Churn.Train(singles), singles));
        Assert.Contains(
            "DatabaseLoader reads NULL as 0 or false in these columns: 'age', 'support_calls', 'autopay', 'devices'.",
            Churn.Train(integers).GetAdditiveModel().Summary());

        IDataView Load(Type whole) => _ml.Data
            .CreateDatabaseLoader([.. Names.Select((name, j) =>
                new DatabaseLoader.Column(name, Enum.Parse<System.Data.DbType>(TypeOf(name, whole).Name), j))])
            .Load(new DatabaseSource(SqliteFactory.Instance, address, "select * from t"));

        static string Literal(string cell) => cell switch { "" => "null", "true" or "false" => cell, _ => $"'{cell}'" };
    }

    private static Type TypeOf(string name, Type whole) => name switch
    {
        "churned" or "customer" or "plan" or "region" => typeof(string),
        "signed_up" => typeof(DateTime),
        "autopay" => typeof(bool),
        "monthly_fee" => typeof(float),
        _ => whole,
    };

    private IDataView Ranked(IDataView data) => _ml.Transforms.Conversion.ConvertType("rank", "row").Fit(data).Transform(data);

    private static DataFrame Frame()
    {
        IEnumerable<int> rows = Enumerable.Range(0, 60);
        return new DataFrame(
            new Int32DataFrameColumn("row", rows),
            new Int64DataFrameColumn("count", rows.Select(i => i % 2 == 0 ? null : (long?)0)),
            new BooleanDataFrameColumn("flag", rows.Select(i => i % 3 == 0 ? null : (bool?)false)),
            new DateTimeDataFrameColumn("when", rows.Select(i => i % 5 == 0 ? null : (DateTime?)DateTime.UnixEpoch)));
    }

    private sealed class Numbered
    {
        [ColumnName("row")]
        public int Row { get; set; }
    }
}
