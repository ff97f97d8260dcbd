using System.Globalization;
using CsCheck;
using Microsoft.Data.Analysis;
using Microsoft.ML.Gamsel.Scoring;
using static Microsoft.ML.Gamsel.Tests.Featurizing.OneColumn;

namespace Microsoft.ML.Gamsel.Tests.Featurizing;

/// <summary>Numbers, dates and times as people write them.</summary>
public class SpellingTests
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    [Theory]
    [InlineData("0.00' CHF'", 1234.5)]
    [InlineData("'CHF '#,##0.00", 1234.5)]
    [InlineData("'R$ '0", 12)]
    [InlineData("'US$'0.0;-'US$'0.0", -20.5)]
    [InlineData("0.0' kg'", 12.5)]
    [InlineData("0.0'kg'", 12.5)]
    [InlineData("0' °C'", -20)]
    [InlineData("0' km/h'", 50)]
    [InlineData("0.00' m²'", 20.25)]
    [InlineData("'$'#.00", 0.5)]
    public void Numbers_with_a_unit_are_numbers(string format, double first)
    {
        double[] values = [.. Enumerable.Range(0, 40).Select(k => first + k)];
        string[] cells = [.. values.Select(value => value.ToString(format, Invariant))];
        TableTransformer table = Fit(File(cells));

        Assert.Empty(table.Warnings);
        Assert.Equal(values.Select(value => (float)value), Values(table, File(cells)));
        Assert.Equal([(float)first], Values(table, File(cells[0])));
        Assert.Contains("'x' has the value '5 lb', which is not a number in the unit", Refusal(() => Values(table, File("5 lb"))));
    }

    [Fact]
    public void A_unit_may_have_a_plural_but_names_and_mixed_units_are_no_numbers()
    {
        IDataView years = File(Cells(12, k => k == 1 ? "1 year" : $"{k} years"));
        IDataView mixed = Churn.Load(["x,z", .. Cells(90, k => $"{k % 30} {(k % 2 == 0 ? "kg" : "lb")},1")]);

        Assert.Equal(Enumerable.Range(0, 12).Select(k => (float)k), Values(Fit(years), years));
        Assert.Contains("set aside because it holds numbers in several units", Assert.Single(Fit(mixed).Warnings));
        foreach (string format in (string[])["Store {0}", "A{0}", "0{0}0"])
        {
            IDataView names = File(Cells(60, k => string.Format(Invariant, format, k % 20)));
            Assert.Equal(20, SlotNames(Fit(names), names).Length);
        }
    }

    [Theory]
    [InlineData(40, 300, "about 5")]
    [InlineData(3, 300, "two")]
    [InlineData(40, 4, "unknown")]
    [InlineData(40, 300, "1,5")]
    public void A_stray_is_missing_with_a_warning_and_a_new_one_is_refused(int values, int every, string stray)
    {
        string[] cells = [.. Cells(300, k => k % every == 0 ? stray : $"{k % values}.125").Append("0.5")];
        TableTransformer table = Fit(File(cells));

        Assert.Contains($"'{stray}'. That is read as missing, in {300 / every} of its rows", Assert.Single(table.Warnings));
        Assert.Equal([float.NaN, 1.125f], Values(table, File(cells))[..2]);
        Assert.Equal([float.NaN, 1.125f], Values(table, File(cells[..2])));
        Assert.Matches("'x' has the value 'soon'.* row 1", Refusal(() => Values(table, File("1", "soon"))));
    }

    [Fact]
    public void A_stray_among_the_rows_that_a_split_holds_out_is_known_too()
    {
        IDataView data = File(Cells(100, k => k == 99 ? "lost" : $"{k}"));
        TableTransformer table = Fit(new MLContext(1).Data.TakeRows(data, 80));

        Assert.Contains("'lost'", Assert.Single(table.Warnings));
        Assert.Equal([98, float.NaN], Values(table, data)[^2..]);
    }

    [Fact]
    public void Numbers_and_dates_are_found_among_more_texts_than_are_kept()
    {
        var start = new DateTime(2024, 1, 1);
        IDataView data = Churn.Load(
            ["x,t", .. Cells(13_000, k => $"{(k == 12_000 ? "lost" : k)} kg,{start.AddSeconds(90 * k):dd'/'MM'/'yyyy HH':'mm':'ss}")]);
        TableTransformer table = Fit(data);

        Assert.Contains("'lost kg'", Assert.Single(table.Warnings));
        Assert.Equal([12_999, (float)(90 * 12_999 / 86_400.0)], Churn.Vectors(table, data)[^1][..2]);
    }

    [Fact]
    public void A_doubtful_number_is_read_with_the_mark_of_training_unless_its_file_shows_another()
    {
        TableTransformer points = Fit(Churn.Load(["x,z", "\"1,250,000\",1.5", "\"930,000\",2.5"]));
        TableTransformer commas = Fit(Churn.Load(["x;z", "1.250.000;1,5", "930.000;2,5"]));

        Assert.Equal([930_000], Values(points, Churn.Load(["x,z,unused", "\"930,000\",2,\"1,234\""])));
        Assert.Equal([930_000], Values(commas, Churn.Load(["x,z", "930.000,2"])));
        Assert.Equal([930_000], Values(points, Churn.Load(["x;z", "930.000;2,5"])));
        Assert.Equal([930_000], Values(points, Churn.Load(["x;z;code", "930,000;2;1,2"])));
        Assert.Equal([930], Values(points, Churn.Load(["x;z", "930,000;2"], decimalMarker: ',')));
    }

    [Theory]
    [InlineData("x;z", "1.234;a")]
    [InlineData("x,z", "\"1,234\",a")]
    public void A_number_that_stays_doubtful_is_refused_only_where_it_is_used(string header, string row)
    {
        IDataView data = Churn.Load([header, row]);
        TableTransformer typed = Fit(new DataFrame(new DoubleDataFrameColumn("x", [5.0, 7.0])));

        Assert.Matches("'x' has numbers such as '1.234'.*decimalMarker", Refusal(() => Fit(data)));
        Assert.Matches("'x' has numbers such as '1.234'.*decimalMarker", Refusal(() => Values(typed, data)));
        Assert.Equal(["z.a"], SlotNames(new MLContext(1).Transforms.FeaturizeTable("x").Fit(data), data));
    }

    [Fact]
    public void A_plain_number_has_the_value_that_the_runtime_gives_it() =>
        Gen.Select(Gen.Long[-999_999_999_999_999, 999_999_999_999_999], Gen.Int[0, 16]).Check(300, drawn =>
    {
        string text = (drawn.Item1 / (decimal)Math.Pow(10, drawn.Item2)).ToString(Invariant)[..^(drawn.Item2 % 5)];
        Assert.Equal(double.Parse(text, Invariant), NumberText.ValueOf(text));
    });

    [Theory]
    [InlineData("dd/MM/yy", 1935, 1999, true)]
    [InlineData("M/d/yy", 1925, 2010, true)]
    [InlineData("dd-MMM-yy", 1942, 2005, true)]
    [InlineData("dd.MM.yy", 1985, 2024, false)]
    public void Years_of_two_digits_are_one_run(string format, int first, int last, bool isSaid)
    {
        DateTime[] dates = [.. Enumerable.Range(first, last - first + 1).Select(year => new DateTime(year, 1 + year % 12, 13 + year % 15))];
        IDataView written = File(dates.Select(date => date.ToString(format, Invariant)));
        IDataView typed = new DataFrame(new DateTimeDataFrameColumn("x", dates));
        TableTransformer table = Fit(written);

        Assert.Equal(Churn.Vectors(Fit(typed), typed), Churn.Vectors(table, written));
        Assert.Equal(Churn.Vectors(table, typed)[..1], Churn.Vectors(table, File(dates[0].ToString(format, Invariant))));
        Assert.Equal([(dates[0].AddYears(-2) - dates[0]).Days], Values(table, File(dates[0].AddYears(-2).ToString(format, Invariant))));
        Assert.Equal(isSaid, table.Warnings.Any(warning => warning.Contains($"read as {first} to {last}")));
    }

    [Fact]
    public void A_lone_early_date_moves_no_century_and_mixed_orders_are_no_dates()
    {
        IDataView sentinel = File("01/01/70", "13/01/24");
        IDataView mixed = Churn.Load(["x,z", .. Cells(96, k => $"{(k == 9 ? "1/13" : $"{k % 24 + 1}/2")}/2024,1")]);

        Assert.Equal([0, 19_735], Values(Fit(sentinel), sentinel));
        Assert.Contains("set aside because it looks like dates, but '1/13/2024'", Assert.Single(Fit(mixed).Warnings));
    }

    [Theory]
    [InlineData("HH:mm")]
    [InlineData("H.mm.ss")]
    [InlineData("h:mm tt")]
    [InlineData("HH:mm:ss.fff")]
    public void Times_of_day_are_a_daily_cycle(string format)
    {
        DateTime[] times = [.. Enumerable.Range(0, 96).Select(k => DateTime.UnixEpoch.AddMinutes(15 * k))];
        IDataView data = Churn.Load(["x,Label", .. times.Select(time => $"{time.ToString(format, Invariant)},{Math.Abs(time.Hour - 12)}")]);
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.FeaturizeTable().Append(ml.Regression.Trainers.Gamsel(Churn.Quick("Label"))).Fit(data);
        ShapeFunction term = Assert.Single(model.GetAdditiveModel().Terms);

        Assert.Equal(times.Select(time => (float)time.TimeOfDay.TotalHours), Values(model, data));
        Assert.Equal(("x", 24, DatePart.HourOfDay, "14:30"), (term.Name, term.Period, term.DatePart, term.Format(14.5)));
    }

    [Fact]
    public void The_user_may_give_a_columns_type()
    {
        IDataView codes = File("250.1", "250.10", "007");
        IDataView days = new DataFrame(new Int32DataFrameColumn("x", [20240131, 20240202]));
        IDataView shifts = File("6:30", "14:00");
        IDataView scale = File("1", "2", "3+");

        Assert.Equal(["250.1", "250.10"], Levels(Fit(File("250.1", "250.10"), TableColumnType.Category), codes)[..2]);
        Assert.Equal([250.1f, 250.1f, 7], Values(Fit(codes, TableColumnType.Number), codes));
        Assert.Equal([1, 2, float.NaN], Values(Fit(scale, TableColumnType.Number), scale));
        Assert.Equal([0, 2], Values(Fit(days, TableColumnType.Date), days));
        Assert.Equal([6.5f, 14], Values(Fit(shifts, TableColumnType.TimeOfDay), shifts));
        Assert.Contains("makes the column 'x' a Date", Refusal(() => Fit(scale, TableColumnType.Date)));
        Assert.Throws<ArgumentOutOfRangeException>(() => Fit(scale, (TableColumnType)9));
        Assert.Contains(
            "'X', which is not in the data",
            Assert.Throws<ArgumentException>(() => Fit(Churn.Load(["z", "1"]), TableColumnType.Date)).Message);
    }
}
