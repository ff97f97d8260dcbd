using System.Reflection;

namespace Microsoft.ML.Gamsel.Tests.Integration;

public class ContextTests
{
    private static readonly Table Data = Table.Regression(200, 4, 1);

    [Fact]
    public void The_log_tells_what_was_read_and_chosen()
    {
        var context = new LoggedContext();
        AdditiveModelParameters fit = Data.Fit(ml: context.ML);

        Assert.Contains("Read 200 training rows of 4 features.", context.Infos);
        Assert.Contains(context.Infos, message =>
            message.StartsWith($"Chose step {fit.Path.SelectedIndex} of {fit.Path.Lambdas.Count}", StringComparison.Ordinal));
        Assert.Empty(context.Warnings);
    }

    [Fact]
    public void A_step_that_does_not_converge_is_reported()
    {
        var context = new LoggedContext();
        AdditiveModelParameters fit = Data.Fit(
            new GamselOptions { NumberOfFolds = 0, MaximumNumberOfIterations = 1, Tolerance = 1e-10 }, context.ML);

        Assert.Contains(false, fit.Path.Converged);
        Assert.Contains("MaximumNumberOfIterations", Assert.Single(context.Warnings));
    }

    [Fact]
    public void The_seed_of_the_context_deals_the_folds()
    {
        var ml = new MLContext(7);
        GamselTrainer trainer = ml.Regression.Trainers.Gamsel();
        IReadOnlyList<double> curve = trainer.Fit(Data.View(ml)).Model.Path.ValidationLosses;

        Assert.Equal(curve, trainer.Fit(Data.View(ml)).Model.Path.ValidationLosses);
        Assert.Equal(curve, Data.Fit(ml: new MLContext(7)).Path.ValidationLosses);
        Assert.NotEqual(curve[0], Data.Fit(ml: new MLContext(8)).Path.ValidationLosses[0]);
    }

    [Fact]
    public void Progress_reports_every_step_in_order_from_inside_a_pipeline()
    {
        var ml = new MLContext(1);
        var reports = new List<TrainingProgress>();
        RegularizationPath path = ml.Transforms.CopyColumns("Copy", "Label")
            .Append(
                ml.Regression.Trainers.Gamsel(new GamselOptions { AdaptivePower = 0 })
                    .WithProgress(new OnProgress(reports.Add))).Fit(Data.View(ml)).GetAdditiveModel().Path;

        Assert.Equal(Enumerable.Range(0, path.Lambdas.Count), reports.Select(report => report.Step));
        Assert.Equal(path.Lambdas, reports.Select(report => report.Lambda));
        Assert.Equal(path.ValidationLosses, reports.Select(report => report.ValidationLoss.Value));
        Assert.All(reports, report =>
            Assert.Equal(path.At(report.Step).Terms.Count(term => term.Status != TermStatus.Zero), report.TermCount));
    }

    [Theory]
    [InlineData("argument", 1)]
    [InlineData("argument", 3)]
    [InlineData("trainer", 3)]
    [InlineData("trainer, beside an argument", 1)]
    [InlineData("context", 1)]
    [InlineData("context", 3)]
    public void Cancellation_stops_training_within_a_few_steps(string source, int threads)
    {
        var ml = new MLContext(1);
        using CancellationTokenSource cancellation = new(), unused = new();
        int reports = 0;
        var progress = new OnProgress(_ =>
        {
            if (++reports == 3 && source == "context")
                typeof(MLContext).GetMethod("CancelExecution", BindingFlags.Instance | BindingFlags.NonPublic).Invoke(ml, null);
            else if (reports == 3)
                cancellation.Cancel();
        });
        GamselTrainer trainer = ml.Regression.Trainers.Gamsel(new GamselOptions { NumberOfThreads = threads });

        Assert.Throws<OperationCanceledException>(() => source switch
        {
            "trainer" => trainer.WithProgress(progress, cancellation.Token).Fit(Data.View(ml)),
            "trainer, beside an argument" => trainer.WithProgress(progress, cancellation.Token)
                .Fit(Data.View(ml), null, null, unused.Token),
            _ => trainer.Fit(Data.View(ml), null, progress, cancellation.Token),
        });
        Assert.InRange(reports, 3, 10);
    }

    [Theory]
    [InlineData(false, ValidationMetric.Deviance)]
    [InlineData(false, ValidationMetric.AbsoluteError)]
    [InlineData(true, ValidationMetric.Deviance)]
    [InlineData(true, ValidationMetric.Misclassification)]
    public void Validation_data_choose_the_step_and_are_not_trained_on(bool binary, ValidationMetric metric)
    {
        var ml = new MLContext(1);
        Table all = (binary ? Table.Classification(400, 4, 1) : Table.Regression(400, 4, 1)) with { Weights = [.. Enumerable.Range(0, 400).Select(i => 1f + i % 3)] };
        Table train = all.Take(Enumerable.Range(0, 250)), held = all.Take(Enumerable.Range(250, 150));
        var options = new GamselOptions
        {
            ExampleWeightColumnName = "Weight",
            Metric = metric,
            AdaptivePower = 0,
            PathLength = 12,
            MinimumLambdaRatio = 0.005,
            Tolerance = 1e-8,
        };
        ITransformer model = binary
            ? ml.BinaryClassification.Trainers.Gamsel(options).Fit(train.View(ml), held.View(ml))
            : ml.Regression.Trainers.Gamsel(options).Fit(train.View(ml), held.View(ml));
        RegularizationPath path = model.GetAdditiveModel().Path;

        double[] expected =
        [
            .. path.Lambdas.Select(
                (_, step) => path.At(step).LinkScores(held).Select((eta, i) =>
                    held.Weight(i) * Loss(held.Y[i], eta)).Sum() / held.Weights.Sum()),
        ];
        Fitting.AssertClose(expected, path.ValidationLosses, 1e-6);
        Assert.Equal(expected.Min(), expected[path.SelectedIndex], 1e-9);
        AdditiveModelParameters alone = train.Fit(
            new GamselOptions { Lambda = path.Lambdas[path.SelectedIndex], PathLength = 5, Tolerance = 1e-8 });
        Fitting.AssertClose(alone.LinkScores(held), model.GetAdditiveModel().LinkScores(held), 1e-5);

        double Loss(double y, double eta) => metric switch
        {
            ValidationMetric.AbsoluteError => Math.Abs(y - eta),
            ValidationMetric.Misclassification => eta > 0 == y > 0 ? 0 : 1,
            _ => binary ? 2 * (Math.Log(1 + Math.Exp(eta)) - y * eta) : (y - eta) * (y - eta),
        };
    }
}
