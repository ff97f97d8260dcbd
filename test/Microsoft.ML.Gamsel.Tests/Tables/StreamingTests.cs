using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class StreamingTests
{
    private const int Width = 200;

    // At 5 bytes a value these take just over the 64 MB that squared loss holds unasked.
    private const int ManyRows = 66_000;

    private static readonly float[][] Vectors = Table.Regression(101, Width, 1).X;

    private readonly LoggedContext _context = new();
    private int _passes;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rows_that_change_their_order_are_refused_on_the_second_pass(bool keepsLabelsInPlace)
    {
        IDataView data = Source(300, (i, pass) => Row(i + pass, labelOf: keepsLabelsInPlace ? i : i + pass));
        GamselOptions options = Options(budget: 0);
        options.LabelColumnName = nameof(Example.Flag);
        options.MaximumNumberOfIterations = 3;

        Exception refusal = Assert.Throws<InvalidOperationException>(() =>
            _context.ML.BinaryClassification.Trainers.Gamsel(options).Fit(data));
        Assert.Matches("order.*MemoryBudgetInMegabytes", refusal.Message);
        Assert.Equal(2, _passes);
    }

    [Fact]
    public void Squared_loss_with_no_folds_takes_the_rows_in_any_order()
    {
        GamselOptions options = Options(budget: 0);
        options.Lambda = 0.1;
        double slope = Fit(options, Source(300, (i, _) => Row(i))).Terms[0].Slope;
        Assert.Equal(slope, Fit(options, Source(300, (i, pass) => Row((i + pass) % 300))).Terms[0].Slope, 1e-6);
    }

    [Fact]
    public void A_source_that_can_be_read_once_trains_when_the_budget_is_raised()
    {
        Assert.Equal(ManyRows, Fit(Options(budget: 200), Source(ManyRows, (i, _) => Row(i), readsOnce: true)).RowsUsed);
        Assert.Equal(1, _passes);
    }

    [Fact]
    public void Shuffled_rows_that_fit_the_default_budget_are_held()
    {
        AdditiveModelParameters fit = Fit(Options(budget: null), Source(ManyRows, (i, pass) => Row(i + pass)));
        Assert.Contains(_context.Infos, message => message.Contains("in memory", StringComparison.Ordinal));
        Assert.Equal(1, fit.Terms[0].Slope, 0.01);
    }

    // 4,000 rows take 3.9 MB, or 7 MB once a heavy tail gives every value a second copy.
    [Theory]
    [InlineData(false, 5, "in memory")]
    [InlineData(true, 5, "streamed")]
    [InlineData(true, 8, "in memory")]
    public void The_budget_counts_the_second_copy_that_heavy_tails_need(bool hasHeavyTail, int budget, string expected)
    {
        IDataView data = Source(4000, (i, _) =>
        {
            Example row = Row(i);
            return hasHeavyTail ? row with { Features = [MathF.Exp(6 * row.Features[0]), .. row.Features[1..]] } : row;
        });
        GamselOptions options = Options(budget);
        options.LabelColumnName = nameof(Example.Flag);
        options.Lambda = 0.1;
        options.Features[0].BasisSize = 6;
        _context.ML.BinaryClassification.Trainers.Gamsel(options).Fit(data);

        Assert.Contains(_context.Infos, message => message.Contains($"the rows {expected}", StringComparison.Ordinal));
    }

    // One feature is enough to fit, and keeps the tests quick.
    private static GamselOptions Options(int? budget)
    {
        var options = new GamselOptions
        {
            AdaptivePower = 0,
            PathLength = 3,
            NumberOfFolds = 2,
            Features = [.. Enumerable.Range(0, Width).Select(j => new FeatureOptions { Index = j, Exclude = j > 0 })],
        };
        if (budget is int megabytes)
            options.MemoryBudgetInMegabytes = megabytes;
        return options;
    }

    private static Example Row(int index, int? labelOf = null)
    {
        float label = Vectors[(labelOf ?? index) % Vectors.Length][0];
        return new Example { Features = Vectors[index % Vectors.Length], Label = label, Flag = label > 0 };
    }

    private AdditiveModelParameters Fit(GamselOptions options, IDataView data) =>
        _context.ML.Regression.Trainers.Gamsel(options).Fit(data).Model;

    private IDataView Source(int count, Func<int, int, Example> rowOfPass, bool readsOnce = false)
    {
        return _context.ML.Data.LoadFromEnumerable(Rows());

        IEnumerable<Example> Rows()
        {
            int pass = _passes++;
            for (int i = 0; i < count && !(readsOnce && pass > 0); i++)
                yield return rowOfPass(i, pass);
        }
    }

    private sealed record Example
    {
        [VectorType(Width)]
        public float[] Features { get; set; }

        public float Label { get; set; }

        public bool Flag { get; set; }
    }
}
