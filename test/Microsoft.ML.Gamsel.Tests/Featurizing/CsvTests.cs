using System.Globalization;
using System.Text;
using CsCheck;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Featurizing;

/// <summary>One table, as people and spreadsheets really save it.</summary>
public class CsvTests
{
    private static readonly string[] Lines = Churn.With("region", (cell, _) => cell == "North" ? "Zürich" : cell);
    private static readonly string Expected = Describe(Churn.Load(Lines));

    private static readonly Dictionary<string, Func<IEnumerable<string>>> Harmless = new()
    {
        ["semicolons"] = () => Separated(";"),
        ["tabs"] = () => Separated("\t"),
        ["bars"] = () => Separated("|"),
        ["spaces after commas"] = () => Separated(", "),
        ["decimal commas"] = () => Separated(";").Select(line => line.Replace('.', ',')),
        ["quoted decimal commas"] = () => Separated("\",\"").Select(line => $"\"{line.Replace('.', ',')}\""),
        ["Windows line ends"] = () => Lines.Select(line => line + "\r"),
        ["old Mac line ends"] = () => [string.Join('\r', Lines)],
        ["a title"] = () => ["Customers, 2024", "", .. Lines],
        ["a padded title"] = () => ["Customers,,,,,,,,,,", "Exported by:,Sam,,,,,,,,,", ",,,,,,,,,,", .. Lines],
        ["a quoted title"] = () => ["\"Churn, by customer\"", .. Lines],
        ["Excel's separator line"] = () => ["sep=;", .. Separated(";")],
        ["group names"] = () => ["Outcome,Who,,,,,Billing,,,,Split", .. Lines],
        ["blank lines"] = () => Lines.SelectMany(line => new[] { "", line, "  " }),
        ["rows of commas"] = () => [.. Lines, .. Enumerable.Repeat(",,,,,,,,,,", 400)],
        ["a separator at each end"] = () => Lines.Select(line => line + ","),
        ["a repeated header"] = () => [.. Lines[..100], Lines[0], .. Lines[100..]],
        ["joined files with byte-order marks"] = () => ["\uFEFF" + Lines[0], .. Lines[1..100], "\uFEFF" + Lines[0], .. Lines[100..]],
        ["the same with quotes"] = () => [.. Lines[..100], $"\uFEFF\"{Lines[0].Replace(",", "\",\"")}\"", .. Lines[100..]],
        ["a row of units"] = () => [Lines[0], ",,,,,years,EUR,,,,", .. Lines[1..]],
        ["units in brackets"] = () => [Lines[0], "-,-,(date),-,-,[a],[k/mo],-,-,-,-", .. Lines[1..]],
        ["NA for blanks"] = () => Lines.Select(line => line.Replace(",,", ",NA,")),
    };

    public static TheoryData<string> HarmlessChanges => [.. Harmless.Keys];

    [Theory]
    [MemberData(nameof(HarmlessChanges))]
    public void Another_layout_gives_the_same_table(string change) => Assert.Equal(Expected, Describe(Churn.Load(Harmless[change]())));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Another_encoding_gives_the_same_table(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(string.Join('\n', Lines))];
        Assert.Equal(Expected, Describe(Churn.Load(bytes)));
    }

    [Fact]
    public void Another_letter_case_gives_the_same_model()
    {
        IDataView original = Churn.Load(Lines);
        IDataView upper = Churn.Load(Lines.Select(line => line.ToUpperInvariant()));
        Assert.Equal(Churn.Scores(Churn.Train(original), original), Churn.Scores(Churn.Train(upper), upper));
    }

    [Fact]
    public void Another_order_of_the_columns_is_read_the_same() => Gen.Shuffle(Enumerable.Range(0, 11).ToArray()).Check(5, order =>
    {
        IDataView original = Churn.Load(Lines);
        IDataView shuffled = Churn.Load(Lines.Select(line => string.Join(',', order.Select(j => line.Split(',')[j]))));
        ITransformer model = Churn.Train(original);

        Assert.Equal(Churn.Scores(model, original), Churn.Scores(model, shuffled));
        Assert.Equal(Named(original), Named(shuffled));

        static IEnumerable<string> Named(IDataView data) => OneColumn.SlotNames(OneColumn.Fit(data), data)
            .Select((name, slot) => $"{name} {string.Join(' ', Features(data).Take(20).Select(row => row[slot]))}")
            .Order();
    });

    [Theory]
    [InlineData("dd/MM/yyyy")]
    [InlineData("M/d/yyyy")]
    [InlineData("M/d/yy h:mm tt")]
    [InlineData("dd.MM.yyyy")]
    [InlineData("dd-MM-yy")]
    [InlineData("yyyy/MM/dd")]
    [InlineData("yyyyMMdd")]
    [InlineData("d MMM yyyy")]
    [InlineData("dd-MMM-yy")]
    [InlineData("dddd, MMMM d, yyyy")]
    [InlineData("yyyy-MM-dd'T'HH:mm:ss'Z'")]
    [InlineData("yyyy-MM-dd HH:mm:ss'+09:00'")]
    public void Another_date_spelling_gives_the_same_features(string format)
    {
        CultureInfo culture = CultureInfo.InvariantCulture;
        string[] lines = Churn.With("signed_up", (cell, _) => $"\"{DateTime.Parse(cell, culture).ToString(format, culture)}\"");
        Assert.Equal(Features(Churn.Load(Churn.Lines)), Features(Churn.Load(lines)));
    }

    [Theory]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1\u00A0234,5", 1234.5)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("1,234,567", 1234567)]
    [InlineData("0,125", 0.125)]
    [InlineData("-$12.50", -12.5)]
    [InlineData("12,5 €", 12.5)]
    [InlineData("(12.5)", -12.5)]
    [InlineData("12.5-", -12.5)]
    [InlineData("\u221212.5", -12.5)]
    [InlineData("12.5%", 0.125)]
    [InlineData("1.25E+2", 125)]
    [InlineData("#DIV/0!", double.NaN)]
    public void Formatted_numbers_are_read(string cell, double expected) =>
        Assert.Equal([(float)expected, 7], Churn.Load(["a;b", $"{cell};x", "7;y"]).GetColumn<float>("a"));

    [Fact]
    public void A_number_with_two_readings_follows_the_other_columns_or_the_user()
    {
        Assert.Equal(1234, Churn.Load(["a;b", "1.234;2,5"]).GetColumn<float>("a").Single());
        Assert.Equal(1.234f, Churn.Load(["a;b", "1.234;2.5"]).GetColumn<float>("a").Single());
        Assert.Equal(1.234f, Churn.Load(["a,b", "1.234,x"]).GetColumn<float>("a").Single());
        Assert.Equal(1.234f, Churn.Load(["a;b", "€1,234;x"], decimalMarker: ',').GetColumn<float>("a").Single());
    }

    [Fact]
    public void Codes_and_large_numbers_lose_nothing()
    {
        IDataView data = Churn.Load(["zip,account,country,paid", "01234,123456789,NA,true", "#5,123456788,DE,"]);
        Assert.Equal(["01234", "#5"], data.GetColumn<string>("zip"));
        Assert.Equal([123456789, 123456788], data.GetColumn<double>("account"));
        Assert.Equal(["NA", "DE"], data.GetColumn<string>("country"));
        Assert.Equal([1, float.NaN], data.GetColumn<float>("paid"));
        Assert.Equal(["a 5\" disk"], Churn.Load([",item,price", "0,a 5\" disk,2"]).GetColumn<string>("item"));
        Assert.Equal(["01234", "98765"], Churn.Load(["zip", "01234", "98765"]).GetColumn<string>("zip"));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("a,b", "no rows below its header")]
    [InlineData("1,2\n3,4", "has no header")]
    [InlineData("a,b,a\n1,2,3", "'a' twice")]
    [InlineData("a,b\n1,2\n\n3,4\n5,6,7", "but 3 in row 5")]
    [InlineData("a,b\n1,2\n3,4\nSource: a survey", "but 1 in row 4, which starts with 'Source")]
    [InlineData("a,b\nx,2\ny,4\nTotal,6", "row of totals")]
    [InlineData("a,b\n1,x\n2,\"y\n3,z\n4,z", "quote out of place in row 3")]
    [InlineData("\"Churn\" by customer\na,b\n1,x", "quote out of place in row 1")]
    [InlineData("a,b,c\n1,2,3,4\n2,2,3,5", "has 3 columns in its header in row 1, but 4 in row 2")]
    [InlineData("a,b\n1,x\nb,a\ny,2", "header again in row 3, in another order")]
    [InlineData("PK\u0003\u0004", "is a workbook")]
    public void A_file_that_is_no_clear_table_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Churn.Load([text])).Message);

    [Theory]
    [InlineData("a,b,\n1,2,3\n4,5,6", "a b Column3")]
    [InlineData("a,\nx,2\ny,5", "a Column2")]
    [InlineData(",,x,y\n1,p,2,3\n4,q,5,6", "Column1 Column2 x y")]
    [InlineData("Sales\n,,x,y\np,r,u,w\np,s,v,z", "Column1 Column2 x y")]
    [InlineData(",,,,x\n1,2,3,4,5\n6,7,8,9,0", "Column1 Column2 Column3 Column4 x")]
    [InlineData("Sales,,\nshop,2019,2020\nA,1,2\nB,3,4", "shop 2019 2020")]
    [InlineData("Who,Sales,,Plan,\nshop,2019,2020,2021,2022\nA,1,2,3,4\nB,3,4,5,6", "shop 2019 2020 2021 2022")]
    [InlineData("Sales,\nshop,count\nA,1\nB,3", "shop count")]
    [InlineData("a,,x,\n-,-,kg,-\n1,p,2,r\n4,q,5,s", "a Column2 x Column4")]
    [InlineData("By:,Sam,\na,b,c\n1,2,3\n4,5,6", "a b c")]
    [InlineData("id,\"tags; more\"\n1,\"a; b\"\n2,\"c; d\"", "id tags; more")]
    [InlineData("\"tags| more\";id\n\"a| b\";1\n\"c| d\";2", "tags| more id")]
    [InlineData("id;\"a, b\"\n1;\"c, d\"\n2;\"e, f\"", "id a, b")]
    public void The_header_is_found_whatever_names_it_lacks_or_quotes(string text, string names)
    {
        IDataView data = Churn.Load([text]);

        Assert.Equal((names, 2), (string.Join(' ', data.Schema.Select(column => column.Name)), data.GetRowCount()));
    }

    [Fact]
    public void A_row_of_blanks_keeps_its_place_and_changes_no_type()
    {
        string blank = new(',', 10);
        ITransformer model = Churn.Train(Churn.Load(Lines));
        IDataView data = Churn.Load([Lines[0], blank, Lines[1], blank, blank, Lines[2], blank]);
        float[] whole = Churn.Scores(model, Churn.Load(Lines));
        float none = Assert.Single(Churn.Scores(model, Churn.Load([Lines[0], blank])));

        Assert.Equal([none, whole[0], none, none, whole[1], none], Churn.Scores(model, data));
        Assert.Equal(BooleanDataViewType.Instance, data.Schema["autopay"].Type);
        Assert.Equal([1, float.NaN, 2], Churn.Load(["a", "1", "", "2", ""]).GetColumn<float>("a"));
    }

    [Fact]
    public void A_row_of_units_is_named_among_the_warnings() => Assert.Contains(
        "Row 2 of the file, 'kg,', was passed over", Assert.Single(OneColumn.Fit(Churn.Load(["x,z", "kg,", "1,a", "2,b"])).Warnings));

    [Fact]
    public void Any_text_in_quotes_comes_back() => Gen.String[Gen.Char["ab ,;|\t\"\n#é"], 0, 8].Array[1, 6].Check(60, cells =>
    {
        string[] texts = [.. cells.Select(cell => $"x{cell}x")];
        IDataView data = Churn.Load(["number,text", .. texts.Select((text, i) => $"{i},\"{text.Replace("\"", "\"\"")}\"")]);
        Assert.Equal(texts, data.GetColumn<string>("text"));
    });

    private static IEnumerable<string> Separated(string separator) => Lines.Select(line => line.Replace(",", separator));

    private static float[][] Features(IDataView data) => Churn.Vectors(new MLContext(1).Transforms.FeaturizeTable().Fit(data), data);

    private static string Describe(IDataView data) => string.Join(
        '\n',
        data.Preview(maxRows: 1000).ColumnView.Select(column => $"{column.Column}: {string.Join('|', column.Values)}"));
}
