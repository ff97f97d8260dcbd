using System.Text;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.IntegrationTests.Serving;

// The README's loader, given its file as people really save it.
public sealed class ReadmeLoaderTests : IDisposable
{
    private static readonly string[] Lines = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Data", "concrete.csv"));

    private readonly string _file = Path.GetTempFileName();

    public void Dispose() => File.Delete(_file);

    [Fact]
    public void The_readme_has_the_options_that_are_tested_here() => Assert.Matches(
        @"Separators = \[','\], HasHeader = true, AllowQuoting = true,\s+MissingRealsAsNaNs = true,",
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "README.md")));

    [Theory]
    [InlineData("rows of commas", 20)]
    [InlineData("empty lines", 0)]
    [InlineData("a title", 1)]
    [InlineData("quotes", 0)]
    [InlineData("UTF-16", 0)]
    public void The_same_rows_give_the_same_model(string change, int skipped)
    {
        IEnumerable<string> lines = change switch
        {
            "rows of commas" => [.. Lines, .. Enumerable.Repeat(",,,,,,,,,", 20)],
            "empty lines" => Lines.SelectMany(line => new[] { line, "" }),
            "a title" => ["Concrete mixes", .. Lines],
            "quotes" => Lines.Select(Quoted),
            _ => Lines,
        };
        AdditiveModelParameters fit = Fit(lines, change == "UTF-16" ? Encoding.Unicode : Encoding.UTF8);

        Assert.Equal((1030, skipped), (fit.RowsUsed, fit.RowsSkipped));
        Assert.Equal(Fit(Lines).Score([300, 180, 28]), fit.Score([300, 180, 28]));
    }

    [Theory]
    [InlineData(";", ".")]
    [InlineData("\t", ".")]
    [InlineData(";", ",")]
    public void Another_separator_is_named_in_an_error_or_a_warning(string separator, string decimalMark)
    {
        IEnumerable<string> lines = Lines.Select(line => line.Replace(",", separator).Replace(".", decimalMark));
        string summary = null;
        Exception refusal = Record.Exception(() => summary = Fit(lines).Summary());
        Assert.Contains("Check the loader's separator", refusal?.Message ?? summary);
    }

    [Fact]
    public void Decimal_commas_in_quotes_show_as_skipped_rows()
    {
        AdditiveModelParameters fit = Fit(Lines.Select(line => Quoted(line).Replace('.', ',')));
        Assert.Contains(fit.Warnings, warning => warning.StartsWith("Skipped 1018 rows", StringComparison.Ordinal));
    }

    private static string Quoted(string line) => string.Join(',', line.Split(',').Select(cell => $"\"{cell}\""));

    private AdditiveModelParameters Fit(IEnumerable<string> lines, Encoding encoding = null)
    {
        File.WriteAllLines(_file, lines, encoding ?? Encoding.ASCII);
        var ml = new MLContext(1);
        IDataView data = ml.Data.LoadFromTextFile(_file, new TextLoader.Options
        {
            Separators = [','],
            HasHeader = true,
            AllowQuoting = true,
            MissingRealsAsNaNs = true,
            Columns = [Column("strength", 0), Column("cement", 1), Column("water", 4), Column("age", 8)],
        });
        var options = new GamselOptions { LabelColumnName = "strength", Lambda = 0.1, PathLength = 3 };
        return ml.Transforms.Concatenate("Features", "cement", "water", "age")
            .Append(ml.Regression.Trainers.Gamsel(options))
            .Fit(data)
            .GetAdditiveModel();

        static TextLoader.Column Column(string name, int index) => new(name, DataKind.Single, index);
    }
}
