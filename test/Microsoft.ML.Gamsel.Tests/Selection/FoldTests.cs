using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Tests.Selection;

public class FoldTests
{
    [Fact]
    public void Every_stratum_is_dealt_evenly_in_any_order() => Gen.Select(Gen.Int[0, 3].Array[1, 300], Gen.Int[2, 10], Gen.Bool)
        .Check(50, sample =>
    {
        (int[] strata, int folds) = (sample.Item3 ? [.. sample.Item1.Order()] : sample.Item1, sample.Item2);
        var assigner = new FoldAssigner(folds, strata.Length);
        foreach (IGrouping<int, short> stratum in strata.ToLookup(stratum => stratum, assigner.Next))
            Assert.All(Enumerable.Range(0, folds), fold =>
                Assert.InRange(stratum.Count(dealt => dealt == fold) - stratum.Count() / folds, 0, 1));
    });

    [Fact]
    public void A_group_stays_in_one_fold_however_many_there_are()
    {
        var assigner = new FoldAssigner(5, 1);
        short[] first = [.. Enumerable.Range(0, 100_000).Select(group => assigner.Next(0, (ulong)group))];

        Assert.Equal(first, Enumerable.Range(0, 100_000).Select(group => assigner.Next(1, (ulong)group)));
        Assert.All(first.CountBy(fold => fold), fold => Assert.InRange(fold.Value, 19_500, 20_500));
    }

    [Theory]
    [InlineData("City")]
    [InlineData("Noise")]
    public void Groups_keep_near_copies_of_a_row_from_validating_each_other(string group)
    {
        var ml = new MLContext(1);
        var random = new Random(1);
        Customer[] rows =
        [
            .. Enumerable.Range(0, 30)
            .SelectMany(i => Enumerable.Repeat(new Customer { City = $"c{i}", Noise = i, Label = (float)random.Normal() }, 10)),
        ];

        // Exact copies would be merged without any group.
        rows = [.. rows.Select((row, i) => row with { Label = row.Label + 1e-3f * (i % 10) })];
        double LeastLoss(string column) => ml.Transforms.Categorical.OneHotEncoding("Features", "City")
            .Append(ml.Regression.Trainers.Gamsel(new GamselOptions { RowGroupColumnName = column }))
            .Fit(ml.Data.LoadFromEnumerable(rows))
            .GetAdditiveModel()
            .Path.ValidationLosses.Min();

        Assert.InRange(LeastLoss(null), 0, 0.01);
        Assert.InRange(LeastLoss(group), 0.5, 2);
    }

    [Fact]
    public void The_null_model_of_stratified_folds_has_the_deviance_of_the_whole()
    {
        // Each of five folds gets two of the ten positives, so each fit's bias is that of all rows.
        Table table = Table.Simulate(200, 1, 1, (_, _) => 0)
            .WithColumn(0, (_, _) => 1) with
        { Y = [.. Enumerable.Range(0, 200).Select(i => i < 10 ? 1f : 0)], IsBinary = true };
        RegularizationPath path = table.Fit().Path;

        Assert.Equal(-2 * (0.05 * Math.Log(0.05) + 0.95 * Math.Log(0.95)), path.ValidationLosses[0], 1e-9);
        Assert.Equal(0, path.ValidationStandardErrors[0], 1e-9);
    }

    [Fact]
    public void Leaving_one_row_out_gives_the_press_statistic()
    {
        Table table = Table.Regression(20, 3, 1);
        var options = new GamselOptions
        {
            NumberOfFolds = 20,
            AdaptivePower = 0,
            Features =
                [.. Enumerable.Range(0, 3).Select(j => new FeatureOptions { Index = j, AlwaysKeep = true, AtMostLinear = true })],
        };
        RegularizationPath path = table.Fit(options).Path;

        var x = Matrix<double>.Build.Dense(20, 4, (i, j) => j == 3 ? 1 : table.X[i][j]);
        var hat = x * x.PseudoInverse();
        var fitted = hat * Vector<double>.Build.Dense(20, i => table.Y[i]);
        Assert.Equal(
            table.Y.Select((y, i) => Math.Pow((y - fitted[i]) / (1 - hat[i, i]), 2)).Average(),
            Assert.Single(path.ValidationLosses),
            1e-6);
    }
}
