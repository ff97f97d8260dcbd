using CsCheck;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Tests.Solver;

public class RouteTests
{
    [Fact]
    public void The_Gram_and_residual_routes_agree() => Gen.Select(Gen.Int[0, 9999], Gen.Int[80, 400], Gen.Int[0, 2]).Check(6, sample =>
    {
        Table table = Messy.Simulate("Gaussian", sample.Item2, sample.Item1);
        AssertRoutesAgree(table, options => (options.NumberOfFolds, options.AdaptivePower) = (3, sample.Item3));
    });

    [Fact]
    public void They_agree_on_wide_data() => AssertRoutesAgree(Table.Regression(40, 100, 1), options => options.Features = []);

    [Fact]
    public void They_agree_on_many_levels()
    {
        Table table = Messy.Simulate("Gaussian", 600, 1).WithColumn(5, (_, i) => i / 2);
        AssertRoutesAgree(table with { Y = [.. table.Y.Select((y, i) => y + i / 2 % 3)] }, options =>
            (options.NumberOfFolds, options.AdaptivePower) = (2, 0));
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void Streamed_rows_give_the_same_folds_and_fit(string loss)
    {
        Table table = Messy.Simulate(loss, 150, 2);
        AssertStreamingAgrees(loss, table, null, options =>
            (options.NumberOfFolds, options.PathLength, options.AdaptivePower, options.HuberDelta) = (2, 4, 1, null));
    }

    [Theory]
    [InlineData("Gaussian")]
    [InlineData(Messy.Binary)]
    public void Streamed_rows_give_the_same_validation_curve(string loss) => AssertStreamingAgrees(loss, Messy.Simulate(loss, 200, 2), Messy.Simulate(loss, 100, 3), options =>
        (options.PathLength, options.Metric, options.Extrapolation) = (4, ValidationMetric.AbsoluteError, Extrapolation.Flat));

    [Fact]
    public void Streaming_agrees_when_the_knots_come_from_a_sample() =>
        AssertStreamingAgrees("Gaussian", Messy.Simulate("Gaussian", 52_000, 2), null, options =>
            (options.NumberOfFolds, options.AdaptivePower) = (2, 0));

    [Theory]
    [InlineData("Gaussian", 2, 1024)]
    [InlineData("Gaussian", 2, 0)]
    [InlineData(Messy.Binary, 2, 1024)]
    [InlineData("Poisson", 0, 1024)]
    public void The_number_of_threads_changes_no_bit(string loss, int folds, int budget)
    {
        Table table = Messy.Simulate(loss, 9000, 1);
        string[] models = [.. ((int[])[1, 2, 5]).Select(threads => table.Fit(Messy.Options(loss, options =>
            (options.NumberOfThreads, options.NumberOfFolds, options.MemoryBudgetInMegabytes, options.PathLength, options.Tolerance) = (threads, folds, budget, 4, 1e-4))).ToJson())];
        Assert.Single(models.Distinct());
    }

    [Fact]
    public void A_source_that_changes_between_passes_is_refused()
    {
        var ml = new MLContext(1);
        int passes = 0;
        IEnumerable<Customer> shrinking = Enumerable.Range(0, 1).SelectMany(_ => Customers.Simulate(100 - passes++));
        var pipeline = ml.Transforms.Concatenate("Features", "Age")
            .Append(ml.Regression.Trainers.Gamsel(new GamselOptions { MemoryBudgetInMegabytes = 0 }));
        Assert.Contains(
            "MemoryBudgetInMegabytes",
            Assert.Throws<InvalidOperationException>(() => pipeline.Fit(ml.Data.LoadFromEnumerable(shrinking))).Message);
    }

    private static void AssertRoutesAgree(Table table, Action<GamselOptions> change)
    {
        Messy.AssertSamePath(Fit(Route.Gram), Fit(Route.Residual), table, 1e-6);

        AdditiveModelParameters Fit(Route route) => FitAndExpect(
            "Gaussian",
            table,
            null,
            change + (options => options.Route = route),
            $"by the {route} route");
    }

    private static void AssertStreamingAgrees(string loss, Table table, Table validation, Action<GamselOptions> change) =>
        Messy.AssertSamePath(
        FitAndExpect(loss, table, validation, change, "in memory"),
        FitAndExpect(loss, table, validation, change + (options => options.MemoryBudgetInMegabytes = 0), "streamed"),
        table.Take(Enumerable.Range(0, 150)), 1e-6);

    private static AdditiveModelParameters FitAndExpect(
        string loss,
        Table table,
        Table validation,
        Action<GamselOptions> change,
        string logged)
    {
        var context = new LoggedContext();
        GamselOptions options = Messy.Options(loss, change);
        (options.ExampleWeightColumnName, options.OffsetColumnName) = ("Weight", "Offset");
        (IDataView data, IDataView held) = (table.View(context.ML), validation?.View(context.ML));
        ITransformer model = table.IsBinary
            ? context.ML.BinaryClassification.Trainers.Gamsel(options).Fit(data, held)
            : context.ML.Regression.Trainers.Gamsel(options).Fit(data, held);
        Assert.Contains(context.Infos, message => message.Contains(logged, StringComparison.Ordinal));
        return model.GetAdditiveModel();
    }
}
