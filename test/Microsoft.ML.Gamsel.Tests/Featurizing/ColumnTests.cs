using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML.Data;
using static Microsoft.ML.Gamsel.Tests.Featurizing.OneColumn;

namespace Microsoft.ML.Gamsel.Tests.Featurizing;

/// <summary>What each kind of column becomes.</summary>
public class ColumnTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void Each_feature_knows_its_column()
    {
        AdditiveModelParameters fit = Churn.Train(Churn.Load(Churn.Lines)).GetAdditiveModel();
        int origin = (Churn.Lines[1..].Min(line => DateTime.Parse(line.Split(',')[2], CultureInfo.InvariantCulture)) - DateTime.UnixEpoch).Days;

        Assert.Equal(
            [
                $"signed_up signed_up Time {origin}",
                "signed_up.DayOfYear signed_up DayOfYear 0",
                "signed_up.DayOfWeek signed_up DayOfWeek 0",
                "plan plan Category 0", "region region Category 0", "age age Number 0", "monthly_fee monthly_fee Number 0",
                "support_calls support_calls Number 0", "autopay autopay Boolean 0", "devices devices Number 0",
            ],
            fit.Fitted.Features.Select(own =>
                $"{own.Input.Name} {own.Input.Source.Column} {own.Input.Source.Kind} {own.Input.Source.OriginDay}"));
        Assert.Equal(["Family", "Basic", "Plus"], fit.Terms[3].Levels.Select(level => level.Name));
        Assert.StartsWith("The column 'customer' was set aside as an identifier", Assert.Single(fit.Warnings));
    }

    [Fact]
    public void Numbers_of_any_type_keys_and_vectors_are_features()
    {
        IDataView rows = _ml.Data.LoadFromEnumerable([new Mixed(), new Mixed { Key = 9, Flag = false }]);
        TableTransformer table = _ml.Transforms.FeaturizeTable().Fit(rows);

        Assert.Equal(
            ["1 -2 3 4 5 6 7 8 9 1 1 0 10 11", "1 -2 3 4 5 6 7 8 9 0 0 0 10 11"],
            Churn.Vectors(table, rows).Select(row => string.Join(' ', row.Select(value => value.ToString(CultureInfo.InvariantCulture)))));
        Assert.Equal(["Flag", "Key.3", "Key.(unseen)", "Pair.0", "Pair.1"], SlotNames(table, rows)[^5..]);
        Assert.StartsWith("The column 'Wait' was set aside because its type is TimeSpan", Assert.Single(table.Warnings));
    }

    [Fact]
    public void A_key_has_the_names_of_its_values_and_scores_like_them()
    {
        var frame = new DataFrame(new Int32DataFrameColumn("store", [30, 10, 30]));
        IDataView keyed = _ml.Transforms.Conversion.MapValueToKey("store").Fit(frame).Transform(frame);
        TableTransformer table = _ml.Transforms.FeaturizeTable().Fit(keyed);

        Assert.Equal(["store.30", "store.10"], SlotNames(table, keyed));
        Assert.Equal([[1, 0], [0, 1], [1, 0]], Churn.Vectors(table, frame));
    }

    [Fact]
    public void A_date_gives_days_since_the_first_and_its_place_in_each_cycle()
    {
        // A Sunday, and the last day of a leap year, a Tuesday. The clock on the wall counts, whatever the offset.
        Moment[] moments =
        [
            new(new(2023, 1, 1, 6, 0, 0, TimeSpan.FromHours(9))),
            new(new(2024, 12, 31, 18, 45, 0, TimeSpan.Zero)),
            new(default),
        ];
        IDataView rows = _ml.Data.LoadFromEnumerable(moments);
        float[][] expected = [[0.25f, 0, 6, 6], [730.78125f, 365, 1, 18.75f], [float.NaN, float.NaN, float.NaN, float.NaN]];
        TableTransformer table = _ml.Transforms.FeaturizeTable().Fit(rows);

        Assert.Equal(expected, Churn.Vectors(table, rows));
        Assert.Equal(expected, Churn.Vectors(table, Texts("When", "2023-01-01T06:00:00+09:00", "31 Dec 2024 6:45 PM", "")));
    }

    [Theory]
    [InlineData(1, 20, "")]
    [InlineData(1, 100, "HourOfDay")]
    [InlineData(5, 100, "DayOfWeek HourOfDay")]
    [InlineData(24, 400, "DayOfWeek")]
    [InlineData(24, 730, "DayOfYear DayOfWeek")]
    [InlineData(168, 200, "DayOfYear")]
    public void Cycles_are_those_that_recur_in_the_data(int hours, int count, string cycles)
    {
        var frame = new DataFrame(
            new DateTimeDataFrameColumn("t", Enumerable.Range(0, count).Select(i => new DateTime(2020, 1, 1).AddHours(i * hours))));
        Assert.Equal(cycles, string.Join(' ', SlotNames(_ml.Transforms.FeaturizeTable().Fit(frame), frame)[1..]).Replace("t.", ""));
    }

    [Fact]
    public void The_order_of_day_and_month_is_never_guessed()
    {
        IDataView doubtful = Texts("t", "01/02/2024", "01/03/2024");
        Assert.Contains(
            "DateFormat", Assert.Throws<InvalidOperationException>(() => _ml.Transforms.FeaturizeTable().Fit(doubtful)).Message);

        TableTransformer told = _ml.Transforms.FeaturizeTable(new TableOptions { DateFormat = "d/M/yyyy" }).Fit(doubtful);
        TableTransformer shown = _ml.Transforms.FeaturizeTable().Fit(Texts("t", "01/02/2024", "13/02/2024"));
        TableTransformer unknown = _ml.Transforms.FeaturizeTable().Fit(Texts("t", "2024-02-01"));
        Assert.Equal([0, 29], Churn.Vectors(told, doubtful).Select(row => row[0]));
        Assert.Equal([0, 29], Churn.Vectors(shown, doubtful).Select(row => row[0]));
        Assert.Contains("'t' has the value '01/02/2024'", Churn.Refusal(() => Churn.Vectors(unknown, doubtful)));
    }

    [Theory]
    [InlineData("1.2.10", "1.3.11")]
    [InlineData("1-2", "3-4")]
    [InlineData("May", "June")]
    [InlineData("10:30", "11:00")]
    [InlineData("NA", "None")]
    public void Text_that_is_no_whole_date_is_a_category(string first, string second)
    {
        IDataView rows = Texts("t", first, second);
        Assert.Equal([$"t.{first}", $"t.{second}"], SlotNames(_ml.Transforms.FeaturizeTable().Fit(rows), rows));
    }

    [Fact]
    public void An_unseen_level_is_not_a_blank()
    {
        string[] lines = Churn.With("plan", (cell, _) => cell == "Basic" ? "" : cell);
        ITransformer model = Churn.Train(Churn.Load(lines));
        float[] scores = Churn.Scores(
            model, Churn.Load([lines[0], lines[1].Replace("Family", ""), lines[1].Replace("Family", "New"), lines[1]]));
        ShapeFunction plan = model.GetAdditiveModel().Terms.Single(term => term.Name == "plan");

        Assert.Equal(["Family", "Plus"], plan.Levels.Select(level => level.Name));
        Assert.InRange(plan.MissingEffect, 0.1, 1);
        Assert.Equal(plan.MissingEffect, scores[0] - scores[1], 1e-5);
        Assert.Equal(plan.Levels[0].Effect, scores[2] - scores[1], 1e-5);
    }

    [Fact]
    public void Levels_are_found_in_rows_that_a_loader_took_for_numbers()
    {
        TableTransformer table = _ml.Transforms.FeaturizeTable().Fit(Churn.Load(["size", "1.50", "2", "large"]));
        Assert.Equal([[0, 1, 0], [1, 0, 0], [0, 0, 0]], Churn.Vectors(table, Churn.Load(["SIZE", "2", "1.50", "3"])));

        TableTransformer words = _ml.Transforms.FeaturizeTable().Fit(Churn.Load(["fence", "Wood", "None"]));
        Assert.Equal([[0, 1]], Churn.Vectors(words, Churn.Load(["fence", "None"])));
    }

    [Theory]
    [InlineData("row numbers", "as an identifier: it numbers the rows")]
    [InlineData("account numbers", "as an identifier: it is named like one")]
    [InlineData("comments", "as free text")]
    [InlineData("a word among numbers", "holds numbers, but also 'about 5'")]
    [InlineData("two decimal marks", "holds numbers as text")]
    [InlineData("a day that never was", "looks like dates, but '2021-02-29' does not fit")]
    [InlineData("mixed case", "such as 'North' and 'NORTH'")]
    [InlineData("a stray point", "such as 'Far north' and 'Far\u00A0north.'")]
    [InlineData("serial dates", "looks like a spreadsheet's dates")]
    [InlineData("serial moments", "looks like a spreadsheet's dates")]
    [InlineData("serial births", "looks like a spreadsheet's dates")]
    [InlineData("amounts", null)]
    [InlineData("postcodes", null)]
    public void A_doubtful_column_is_named_unless_it_is_kept(string kind, string doubt)
    {
        string name = kind switch { "account numbers" => "AccountId", "serial births" => "BirthDate", _ => "paid" };
        IDataView data = Churn.Load([$"x;{name}", .. Enumerable.Range(0, 300).Select(i => $"0.5;{Cell(kind, i)}")]);
        TableTransformer table = _ml.Transforms.FeaturizeTable().Fit(data);
        TableTransformer kept = _ml.Transforms.FeaturizeTable(new TableOptions { Keep = [name] }).Fit(data);

        Assert.Equal(doubt is null ? 0 : 1, table.Warnings.Count);
        Assert.All(table.Warnings, warning => Assert.Contains(doubt, warning));
        Assert.Equal(table.Warnings.Any(warning => warning.Contains("set aside")), SlotNames(table, data).Length == 1);
        Assert.Empty(kept.Warnings);
        Assert.StartsWith(name, SlotNames(kept, data)[1]);
    }

    [Fact]
    public void Mistaken_names_and_empty_tables_are_refused()
    {
        IDataView data = Churn.Load(Churn.Lines);
        TableTransformer table = _ml.Transforms.FeaturizeTable().Fit(data);

        Assert.Contains(
            "'folds', which is not in the data",
            Assert.Throws<ArgumentException>(() => _ml.Transforms.FeaturizeTable("folds").Fit(data)).Message);
        Assert.Contains(
            "'churned', which is not in the data",
            Assert.Throws<ArgumentOutOfRangeException>(() => table.Transform(Texts("t", "a"))).Message);
        Assert.Contains("no rows", Assert.Throws<InvalidOperationException>(() => _ml.Transforms.FeaturizeTable().Fit(Texts("t"))).Message);
        Assert.Contains(
            "blank in every row",
            Assert.Throws<InvalidOperationException>(() => _ml.Transforms.FeaturizeTable().Fit(Texts("t", ""))).Message);
    }

    // Fitted to three rows from 31/01/2022 on, with the colors red, blank and blue. The file is never written again.
    [Fact]
    public void A_transformer_of_the_first_format_still_loads()
    {
        ITransformer loaded = _ml.Model.Load(Path.Combine(AppContext.BaseDirectory, "Reference", "table1", "table.zip"), out _);
        IDataView row = Churn.Load(["when,color,count,paid", "13/02/2024 06:00,green,3,true"]);

        Assert.Equal([743.25f, 43, 1, 6, 0, 0, 1, 3, 1], Churn.Vectors(loaded, row).Single());
    }

    private static string Cell(string kind, int i) => kind switch
    {
        "row numbers" => $"{1000 + i}",
        "account numbers" or "amounts" => $"{i * 7919}",
        "comments" => i % 4 == 0 ? $"The parcel came {i} days too late" : "Fine",
        "a word among numbers" => i == 200 ? "about 5" : $"{i % 40}",
        "two decimal marks" => i == 200 ? "1,5" : $"{i % 40}.5",
        "a day that never was" => $"2021-02-{1 + i % 30:00}",
        "mixed case" => i == 200 ? "NORTH" : "North",
        "a stray point" => i == 200 ? "Far\u00A0north." : "Far north",
        "serial moments" => $"{45000 + i % 100}.75",
        "serial births" => $"{15000 + 70 * i}",
        "serial dates" => $"{45000 + i % 100}",
        _ => $"0{1000 + i % 40}",
    };

    private static DataFrame Texts(string name, params string[] values) => new(new StringDataFrameColumn(name, values));

    private sealed record Moment(DateTimeOffset When);

    private sealed class Mixed
    {
        public byte Byte { get; set; } = 1;
        public sbyte SByte { get; set; } = -2;
        public short Short { get; set; } = 3;
        public ushort UShort { get; set; } = 4;
        public int Int { get; set; } = 5;
        public uint UInt { get; set; } = 6;
        public long Long { get; set; } = 7;
        public ulong ULong { get; set; } = 8;
        public double Double { get; set; } = 9;
        public bool Flag { get; set; } = true;
        public float Label { get; set; } = 99;
        public TimeSpan Wait { get; set; }

        [KeyType(5)]
        public uint Key { get; set; } = 3;

        [VectorType(2)]
        public float[] Pair { get; set; } = [10, 11];
    }
}
