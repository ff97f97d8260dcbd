using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Uncertainty;

namespace Microsoft.ML.Gamsel.Tests.Uncertainty;

public class ResamplingTests
{
    private readonly MLContext _ml = new(1);

    private static GamselOptions Quick => new() { BasisSize = 6, PathLength = 15, NumberOfFolds = 3, AdaptivePower = 2 };

    [Fact]
    public void The_band_of_a_least_squares_line_is_the_textbook_interval_even_for_sorted_rows()
    {
        Table table = Table.Simulate(1000, 1, 1, (x, random) => x[0] + random.Normal());
        table = table.Take(Enumerable.Range(0, 1000).OrderBy(i => table.Y[i]));
        ModelUncertainty result = _ml.Regression.Trainers.Gamsel(new GamselOptions { Lambda = 0, BasisSize = 1, PathLength = 2 })
            .Resample(table.View(_ml), 1000);

        // The slope's error, and that of the mean at which the term is centred; x has variance 4/3.
        double expected = 1.96 * Math.Sqrt(2 * 2 / (1000 * 4.0 / 3) + 4.0 / 3 / 1000);
        (double lower, double upper) = result.Terms[0].Band(2);
        Assert.InRange((upper - lower) / 2 / expected, 0.88, 1.12);
        Assert.InRange((result.Terms[0].Band(2, 0.5).Upper - result.Terms[0].Shape.Evaluate(2)) / expected * 1.96 / 0.674, 0.85, 1.15);
    }

    [Fact]
    public void Frequencies_follow_the_truth_and_the_model_is_the_trainers_own()
    {
        IDataView data = Table.Regression(800, 5, 2).View(_ml);
        GamselTrainer trainer = _ml.Regression.Trainers.Gamsel(Quick);
        ModelUncertainty result = trainer.Resample(data, 20);
        TermStatus[] truth = [TermStatus.Linear, TermStatus.Nonlinear, TermStatus.Nonlinear, TermStatus.Zero, TermStatus.Zero];
        Assert.All(result.Terms, (term, j) => Assert.InRange(term.Frequency(truth[j]), 0.7, 1));
        Assert.All(result.Terms, term => Assert.Equal(1, Enum.GetValues<TermStatus>().Sum(term.Frequency), 1e-12));
        Assert.Equal(trainer.Fit(data).Model.ToJson(), result.Model.ToJson());
        Assert.Equal(trainer.Resample(data, 2).Terms[1].Band(1), trainer.Resample(data, 2).Terms[1].Band(1));
    }

    [Fact]
    public void Every_kind_of_trainer_and_expanded_features_can_be_resampled()
    {
        IDataView numbers = Table.Regression(300, 3, 3).View(_ml), classes = Table.Classification(400, 3, 3).View(_ml);
        IReadOnlyList<ModelUncertainty> multiclass = _ml.MulticlassClassification.Trainers.Gamsel(Quick)
            .Resample(_ml.Transforms.Conversion.MapValueToKey("Label").Fit(classes).Transform(classes), 4);
        Assert.Equal(2, multiclass.Count);
        Assert.All(
            [
                _ml.Regression.Trainers.Spam(new SpamOptions { PathLength = 15 }).Resample(numbers, 4),
                _ml.BinaryClassification.Trainers.Gamsel(Quick).Resample(classes, 4),
                .. multiclass,
                _ml.Regression.Trainers.Gamsel(Quick).Resample(_ml.Transforms.SplineBasis("Features").Fit(numbers).Transform(numbers), 4)
            ],
            result => Assert.InRange(result.Terms[0].Band(1).Upper - result.Terms[0].Band(1).Lower, 1e-3, 3));
    }

    [Fact]
    public void Halves_split_each_class_evenly_and_leave_out_unusable_rows()
    {
        Table table = Table.Regression(200, 3, 4).WithColumn(0, (_, i) => i) with
        {
            Y = [.. Enumerable.Range(0, 200).Select(i => i < 4 ? 1f : 0)],
            Weights = [.. Enumerable.Range(0, 200).Select(i => i < 180 ? 1f : 0)],
            IsBinary = true,
        };
        foreach (int[][] pair in Halves(table, new InputColumns("Features", "Weight", LabelKind.Boolean, "Label")).Chunk(2))
        {
            Assert.Equal(Enumerable.Range(0, 180), pair[0].Concat(pair[1]).Order());
            Assert.Equal((90, 2), (pair[0].Length, pair[0].Count(row => row < 4)));
        }
    }

    [Fact]
    public void Halves_keep_groups_whole_and_differ()
    {
        Table table = Table.Regression(200, 3, 4)
            .WithColumn(0, (_, i) => i) with
        { Offsets = [.. Enumerable.Range(0, 200).Select(i => (float)(i % 40))] };
        int[][] halves = Halves(table, new InputColumns("Features", null, LabelKind.Number, "Label", Group: "Offset"));
        Assert.All(halves, half => Assert.Equal(Enumerable.Repeat(5, 20), half.CountBy(row => row % 40).Select(group => group.Value)));
        Assert.Equal(halves.Length, halves.DistinctBy(half => string.Join(',', half)).Count());
    }

    [Fact]
    public void Progress_counts_the_refits_and_can_cancel_them()
    {
        using var cancellation = new CancellationTokenSource();
        var seen = new List<int>();
        var progress = new Listener(done =>
        {
            seen.Add(done);
            if (done == 3)
                cancellation.Cancel();
        });
        Assert.ThrowsAny<OperationCanceledException>(
            () => _ml.Regression.Trainers.Gamsel(Quick)
                .Resample(Table.Regression(100, 3, 5).View(_ml), 50, progress, cancellation.Token));
        Assert.Equal([1, 2, 3], seen);
    }

    [Fact]
    public void Bad_requests_are_refused()
    {
        Table table = Table.Regression(40, 3, 6);
        GamselTrainer trainer = _ml.Regression.Trainers.Gamsel(Quick);
        Assert.Equal("numberOfResamples", Assert.Throws<ArgumentOutOfRangeException>(() => trainer.Resample(table.View(_ml), 1)).ParamName);
        Assert.Equal(
            "level",
            Assert.Throws<ArgumentOutOfRangeException>(() => trainer.Resample(table.View(_ml), 2).Terms[0].Band(0, 95)).ParamName);
        IDataView onePositive = (table with { Y = [1, .. new float[39]], IsBinary = true }).View(_ml);
        Assert.StartsWith(
            "Half of the rows",
            Assert.Throws<InvalidOperationException>(() => _ml.BinaryClassification.Trainers.Gamsel(Quick).Resample(onePositive, 2))
                .Message);
    }

    // The rows of ten halves, by the numbers in their first feature.
    private int[][] Halves(Table table, InputColumns columns) =>
        [
            .. new HalfSamples(table.View(_ml), columns, RegressionFamily.Gaussian, 1, default)
            .Draw(1)
            .Take(10)
            .Select(half => half.GetColumn<float[]>("Features").Select(x => (int)x[0]).ToArray()),
        ];

    private sealed class Listener(Action<int> report) : IProgress<int>
    {
        public void Report(int value) => report(value);
    }
}
