using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Smoothers;

/// <summary>What users of any smoother rely on: selection, awkward data, saving and clear refusals.</summary>
public class SpamTrainerTests
{
    public static TheoryData<SmootherKind> Smoothers => SpamFitting.Smoothers;

    [Theory]
    [MemberData(nameof(Smoothers))]
    [InlineData(SmootherKind.Series)]
    public void The_adaptive_stage_keeps_the_true_features_and_finds_their_shapes(SmootherKind kind)
    {
        AdditiveModelParameters model = Table.Regression(400, 10, 1).Spam(
            new SpamOptions
            {
                Smoother = kind,
                DegreesOfFreedom = 6,
                AdaptivePower = 2,
                PathLength = 25,
                Rule = SelectionRule.OneStandardError,
            });
        Table fresh = Table.Regression(500, 10, 2, noise: 0);
        Assert.Equal([0, 1, 2], model.Selected());
        Assert.InRange(model.LinkScores(fresh).Zip(fresh.Y, (score, y) => (y - score) * (y - score)).Average(), 0, 0.3);
        Assert.All(model.Path.Converged, Assert.True);
        Assert.All(model.Terms, term => Assert.Equal(0, term.MissingEffect));
    }

    [Theory]
    [MemberData(nameof(Smoothers))]
    public void The_validation_curve_is_the_loss_of_the_saved_model(SmootherKind kind)
    {
        Table table = Table.Classification(300, 4, 3), validation = Table.Classification(200, 4, 4).WithColumn(0, (x, _) => 1.5f * x);
        AdditiveModelParameters model = table.Spam(new SpamOptions { Smoother = kind, PathLength = 12 }, validation);
        double deviance = AdditiveModelParameters.FromJson(model.ToJson())
            .LinkScores(validation)
            .Zip(validation.Y, (eta, y) => 2 * (Math.Log(1 + Math.Exp(eta)) - y * eta))
            .Average();
        Assert.Equal(deviance, model.Path.ValidationLosses[model.Path.SelectedIndex], 1e-6);
        Assert.InRange(deviance, 0.5, 1);
    }

    [Theory]
    [MemberData(nameof(Smoothers))]
    public void Awkward_features_leave_the_signal_to_be_found(SmootherKind kind)
    {
        Table table = Table.Regression(240, 10, 5, noise: 0.5)
            .WithColumn(0, (x, _) => MathF.Exp(5 * x))
            .WithColumn(1, (x, _) => 1e-20f * x)
            .WithColumn(2, (x, _) => 1e20f * x)
            .WithColumn(3, (_, _) => 7).WithColumn(4, (_, i) => i switch { 3 => 1, 4 => 2, _ => 0 }).WithColumn(5, (x, _) => x > 0 ? 1 : 0)
            .WithColumn(6, (x, i) => i < 3 ? x : float.NaN)
            .WithColumn(7, (x, i) => i == 0 ? 1e12f : x)
            .WithColumn(8, (x, _) => x < 1.5 ? 0 : MathF.Exp(20 * (x - 1.5f)))
            .WithColumn(9, (x, i) => i % 2 == 0 ? 1 + i * 1.2e-7f : x);
        foreach (Table data in (Table[])[table, table with { Y = [.. table.Y.Select(y => y > 0 ? 1f : 0)], IsBinary = true }])
        {
            AdditiveModelParameters model = AdditiveModelParameters.FromJson(
                data.Spam(new SpamOptions { Smoother = kind, PathLength = 15 }).ToJson());
            Assert.Equal([0, 1, 2], model.Terms.OrderByDescending(term => term.Importance).Take(3).Select(term => term.Slot).Order());
            Assert.InRange(model.Path.ValidationLosses.Min() / model.Path.ValidationLosses[0], 0, 0.65);
            Assert.True(model.Path.Converged[model.Path.SelectedIndex]);
        }
    }

    [Theory]
    [InlineData(SmoothingCriterion.Gcv)]
    [InlineData(SmoothingCriterion.LeaveOneOut)]
    public void A_criterion_gives_each_feature_the_freedom_of_its_own_partial_residuals(SmoothingCriterion criterion)
    {
        Table table = Table.Regression(600, 3, 7);
        AdditiveModelParameters model = Fit(table), classifier = Fit(Table.Classification(1500, 3, 7));
        double[] scores = model.LinkScores(table);
        foreach (ShapeFunction term in model.Terms)
        {
            var alone = new Table(
                [.. table.X.Select(row => new[] { row[term.Slot] })],
                [.. table.X.Select((row, i) => (float)(table.Y[i] - scores[i] + term.Evaluate(row[term.Slot])))]);
            Assert.Equal(1, term.DegreesOfFreedom / Fit(alone).Terms[0].DegreesOfFreedom, 0.01);
        }

        Assert.InRange(classifier.Terms[1].DegreesOfFreedom, 4.5, 14);
        Assert.True(classifier.Path.Converged[^1]);

        AdditiveModelParameters Fit(Table rows) => rows.Backfit(
            new SpamOptions { Smoother = SmootherKind.SmoothingSpline, Smoothing = criterion });
    }

    [Fact]
    public void A_saved_model_scores_the_same_and_does_not_grow_with_the_rows()
    {
        Table table = Table.Regression(10_000, 3, 8), few = table.Take(Enumerable.Range(0, 300));
        ITransformer model = Train(table);
        var ml = new MLContext(1);
        using var file = new MemoryStream();
        ml.Model.Save(model, few.View(ml).Schema, file);
        Assert.Equal(model.Scores(few), ml.Model.Load(file, out _).Scores(few));
        Assert.InRange(model.GetAdditiveModel().ToJson().Length, 0, 1.1 * Train(few).GetAdditiveModel().ToJson().Length);

        static ITransformer Train(Table rows) =>
            rows.TrainSpam(new SpamOptions { Smoother = SmootherKind.Kernel, Lambda = 0.05, PathLength = 1 });
    }

    [Fact]
    public void Threads_do_not_change_the_model()
    {
        Table table = Table.Classification(200, 5, 9);
        Assert.Equal(Json(1), Json(3));
        string Json(int threads) => table.Spam(
            new SpamOptions { Smoother = SmootherKind.LocalLinear, NumberOfThreads = threads, PathLength = 10 }).ToJson();
    }

    [Fact]
    public void Kept_excluded_and_monotone_features_stand_beside_smoothers()
    {
        AdditiveModelParameters model = Table.Regression(300, 5, 10).Spam(new SpamOptions
        {
            Smoother = SmootherKind.Kernel,
            PathLength = 10,
            Features =
            [
                new() { Index = 0, Exclude = true },
                new() { Index = 1, Smoother = SmootherKind.Series, Monotonicity = Monotonicity.Increasing },
                new() { Index = 4, AlwaysKeep = true },
            ],
        });
        double[] curve = [.. Enumerable.Range(-20, 41).Select(k => model.Terms[1].Evaluate(k / 10.0))];
        Assert.Equal([4], model.Path.At(0).Selected());
        Assert.Equal(TermStatus.Zero, model.Terms[0].Status);
        Assert.All(curve.Zip(curve.Skip(1)), pair => Assert.True(pair.First <= pair.Second + 1e-9));
        Assert.True(curve[^1] > curve[0] + 0.5);
    }

    [Fact]
    public void A_step_that_runs_out_of_sweeps_is_reported()
    {
        AdditiveModelParameters model = Table.Concrete.Backfit(
            new SpamOptions { Smoother = SmootherKind.Kernel, MaximumNumberOfIterations = 3 });
        Assert.False(model.Path.Converged[^1]);
        Assert.InRange(model.Path.DevianceExplained[^1], 0.5, 1);
    }

    [Fact]
    public void A_constant_label_gives_the_constant()
    {
        Table table = Table.Simulate(50, 2, 1, (_, _) => 3);
        Assert.All(table.TrainSpam(new SpamOptions { Smoother = SmootherKind.Kernel }).Scores(table), score => Assert.Equal(3, score));
    }

    [Fact]
    public void Settings_that_do_not_apply_are_refused_by_name()
    {
        const SmootherKind Kernel = SmootherKind.Kernel;
        Table table = Table.Regression(50, 3, 1);
        (string Name, SpamOptions Options)[] cases =
        [
            ("Smoother", new() { Smoother = (SmootherKind)9 }),
            ("Bandwidth", new() { Bandwidth = 1 }),
            ("Bandwidth", new() { Smoother = Kernel, Bandwidth = double.NaN }),
            ("Span", new() { Smoother = Kernel, Span = 0.5 }),
            ("Span", new() { Smoother = SmootherKind.LocalLinear, Span = 2 }),
            ("Smoothing", new() { Smoother = Kernel, Smoothing = SmoothingCriterion.Gcv }),
            ("Smoother", new() { Smoother = Kernel, Bandwidth = 1, DegreesOfFreedom = 3 }),
            ("Smoother", new() { Smoother = Kernel, BasisSize = 8 }),
            ("Penalty", new() { Penalty = SpamPenalty.Scad, Features = [new() { Index = 0, Smoother = Kernel }] }),
            ("Features[0].Monotonicity", new() { Smoother = Kernel, Features = [new() { Index = 0, Monotonicity = Monotonicity.Increasing }] }),
            ("Features[0].Knots", new() { Smoother = Kernel, Features = [new() { Index = 0, Knots = [0] }] }),
            ("Features[0].Extrapolation", new() { Smoother = Kernel, Features = [new() { Index = 0, Extrapolation = Extrapolation.Linear }] }),
            ("Features[0]", new() { Features = [new() { Index = 0, Knots = [0], DegreesOfFreedom = 3 }] }),
            ("KnotPlacement", new() { Basis = BasisKind.Polynomial, KnotPlacement = KnotPlacement.Even }),
            ("Features", new() { Features = [new() { Index = 0, Categorical = true, Smoother = Kernel }] }),
        ];
        Assert.All(cases, item => Assert.Equal(item.Name, Assert.ThrowsAny<ArgumentException>(() => table.Spam(item.Options)).ParamName));
        Assert.Contains(
            "Spam trainers",
            Assert.Throws<ArgumentException>(() =>
                table.Fit(new GamselOptions { Features = [new() { Index = 0, Smoother = Kernel }] })).Message);
        Assert.Contains(
            "MemoryBudgetInMegabytes",
            Assert.Throws<InvalidOperationException>(() =>
                table.Spam(new SpamOptions { Smoother = Kernel, MemoryBudgetInMegabytes = 0 })).Message);

        var ml = new MLContext(1);
        EstimatorChain<RegressionPredictionTransformer<AdditiveModelParameters>> expanded = ml.Transforms.SplineBasis("Features")
            .Append(ml.Regression.Trainers.Spam(new SpamOptions { Smoother = Kernel }));
        Assert.Contains("expanded", Assert.Throws<ArgumentException>(() => expanded.Fit(table.View(ml))).Message);
    }
}
