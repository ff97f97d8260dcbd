using Xunit.Abstractions;
using static Microsoft.ML.Gamsel.Tests.Smoothers.SpamFitting;

namespace Microsoft.ML.Gamsel.Tests.Smoothers;

/// <summary>Whole models against other programs, and against the paper's algorithms written out.</summary>
public class SparseBackfittingTests(ITestOutputHelper output)
{
    // sam-gaussian.json comes from samQL of R's SAM 1.3.
    [Fact]
    public void The_series_matches_the_SAM_package()
    {
        int[] columns =
        [
            .. ((string[])["cement", "water", "coarse_aggregate", "fine_aggregate"])
            .Select(name => Array.IndexOf(Table.Concrete.Names, name)),
        ];
        var table = new Table([.. Table.Concrete.X.Select(row => columns.Select(j => row[j]).ToArray())], Table.Concrete.Y);
        foreach (ReferenceFit reference in ReferenceFit.Load("sam-gaussian"))
        {
            AdditiveModelParameters model = table.Spam(new SpamOptions
            {
                BasisSize = 3,
                KnotPlacement = KnotPlacement.RowQuantiles,
                CompressTails = false,
                Lambda = reference.Lambda,
                Tolerance = 1e-8,
            });
            output.WriteLine($"{Fitting.Distance(reference.Scores, model.LinkScores(table)):G2}");
            reference.AssertMatches(model, table, 1e-4);
        }
    }

    // Exactly one degree of freedom is handed to the path solver, so a little more makes the lasso come out of backfitting itself.
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void Linear_smoothers_give_the_lasso_of_glmnet(bool binary, bool backfitted)
    {
        Table table = binary ? Table.ConcreteAbove35 : Table.Concrete;
        SpamOptions options = backfitted
            ? new SpamOptions { Smoother = SmootherKind.SmoothingSpline, DegreesOfFreedom = 1 + 1e-9, CompressTails = false }
            : new SpamOptions { BasisSize = 1 };
        (options.Lambda, options.Tolerance, options.PathLength) = (binary ? 0.02 : 0.8, 1e-8, 5);
        AssertClose(R[binary ? "lasso.binomial" : "lasso.gaussian"], table.Spam(options).LinkScores(table), backfitted ? 1e-3 : 1e-5);
    }

    [Theory]
    [InlineData(SmootherKind.Kernel, 0.4, null, false)]
    [InlineData(SmootherKind.LocalLinear, null, 0.4, false)]
    [InlineData(SmootherKind.NearestNeighbors, null, 0.2, false)]
    [InlineData(SmootherKind.Kernel, 0.4, null, true)]
    [InlineData(SmootherKind.NearestNeighbors, null, 0.2, true)]
    public void The_path_reaches_the_fixed_point_of_the_papers_algorithm(SmootherKind kind, double? bandwidth, double? span, bool binary)
    {
        Table table = binary ? Table.Classification(100, 6, 1) : Table.Regression(100, 6, 1);
        var options = new SpamOptions
        {
            Smoother = kind,
            Bandwidth = bandwidth,
            Span = span,
            Lambda = binary ? 0.1 : 0.3,
            Tolerance = 1e-9,
            PathLength = 10,
        };
        AdditiveModelParameters model = table.Spam(options);
        AssertClose(
            DirectSmoothers.SparseBackfit(
                table,
                [.. Enumerable.Range(0, 6).Select(j => DirectSmoothers.Local(table, j, options))],
                options.Lambda.Value),
            model.LinkScores(table),
            1e-6);
        Assert.InRange(model.Selected().Length, 2, 5);
    }

    [Theory]
    [InlineData("gam.ns", SmootherKind.Series, SmootherKind.Series, 1e-6)]
    [InlineData("gam.s", SmootherKind.SmoothingSpline, SmootherKind.SmoothingSpline, 1e-3)]
    [InlineData("gam.mixed", SmootherKind.Series, SmootherKind.SmoothingSpline, 1e-3)]
    [InlineData("gam.logistic", SmootherKind.SmoothingSpline, SmootherKind.SmoothingSpline, 1e-3)]
    public void Classical_backfitting_matches_the_gam_package(string name, SmootherKind year, SmootherKind age, double tolerance)
    {
        Table table = FromR("wage", "year", "age", "education");
        if (name == "gam.logistic")
            table = table with { Y = [.. table.Y.Select(wage => wage > 150 ? 1f : 0)], IsBinary = true };
        AdditiveModelParameters model = table.Backfit(new SpamOptions
        {
            KnotPlacement = KnotPlacement.RowQuantiles,
            Features =
            [
                new() { Name = "year", Smoother = year, DegreesOfFreedom = table.IsBinary ? 1 : 4 },
                new() { Name = "age", Smoother = age, DegreesOfFreedom = 5 },
                new() { Name = "education", Categorical = true },
            ],
        });
        AssertClose(R[name], model.LinkScores(table), tolerance);
        Assert.Equal(
            [table.IsBinary ? TermStatus.Linear : TermStatus.Nonlinear, TermStatus.Nonlinear, TermStatus.Categorical],
            model.Statuses());
    }

    // With a spline of one degree of freedom both solvers minimize one objective, so every other part of a fit must agree too.
    [Theory]
    [InlineData(RegressionFamily.Gaussian)]
    [InlineData(RegressionFamily.Poisson)]
    [InlineData(RegressionFamily.Gamma)]
    [InlineData(RegressionFamily.Tweedie)]
    [InlineData(RegressionFamily.Huber)]
    public void Levels_missing_values_weights_offsets_and_validation_are_those_of_the_path_solver(RegressionFamily family)
    {
        var random = new Random(5);
        Table table = Table.Simulate(300, 5, 5, (x, noise) =>
            Math.Exp(x[0] / 2 + (x[1] > 0 ? 0.5 : 0) + (x[2] > 1 ? 0.7 : x[2] / 3) + noise.Normal() / 3))
            .WithColumn(1, (x, _) => MathF.Floor(x))
            .WithColumn(2, (x, _) => x > 1 ? float.NaN : x)
            .WithColumn(3, (x, i) => i % 8 == 0 ? x : 0);
        table = table with
        {
            Weights = [.. table.Y.Select(_ => (float)random.Next(1, 5))],
            Offsets = [.. table.Y.Select(_ => random.NextSingle() / 2)],
            IsSparse = true,
        };
        RegularizationPath expected = Fit(new SpamOptions { BasisSize = 1 }), actual = Fit(
            new SpamOptions { Smoother = SmootherKind.SmoothingSpline, DegreesOfFreedom = 1 + 1e-9 });

        AssertClose(expected.Lambdas, actual.Lambdas, 1e-3);
        AssertClose(expected.ValidationLosses, actual.ValidationLosses, 1e-3);
        AssertClose(expected.At(7).LinkScores(table), actual.At(7).LinkScores(table), 2e-3);
        foreach ((ShapeFunction line, ShapeFunction curve) in expected.At(7).Terms.Zip(actual.At(7).Terms))
        {
            Assert.Equal(line.Slope, curve.Slope, 1e-3);
            Assert.Equal(line.Importance, curve.Importance, 1e-3);
            Assert.Equal(line.MissingEffect, curve.MissingEffect, 1e-3);
        }

        RegularizationPath Fit(SpamOptions options)
        {
            (options.Family, options.HuberDelta, options.CompressTails) = (family, family == RegressionFamily.Huber ? 0.5 : null, false);
            (options.PathLength, options.MinimumLambdaRatio, options.Tolerance, options.Features) = (8, 0.02, 1e-7, [new() { Index = 1, Categorical = true }]);
            return table.Take(Enumerable.Range(0, 240)).Spam(options, table.Take(Enumerable.Range(240, 60))).Path;
        }
    }

    [Fact]
    public void A_fold_is_fitted_as_if_its_held_out_rows_were_not_there()
    {
        Table table = Table.Regression(25, 3, 3);
        RegularizationPath path = table.Spam(
            new SpamOptions
            {
                Smoother = SmootherKind.Kernel,
                Bandwidth = 0.5,
                NumberOfFolds = 25,
                PathLength = 4,
                MinimumLambdaRatio = 0.1,
                Tolerance = 1e-9,
            }).Path;
        double error = Enumerable.Range(0, 25).Average(i => Math.Pow(table.Y[i] - table.Take(Enumerable.Range(0, 25).Except([i]))
            .Spam(
                new SpamOptions
                {
                    Smoother = SmootherKind.Kernel,
                    Bandwidth = 0.5,
                    Lambda = path.Lambdas[3],
                    PathLength = 1,
                    Tolerance = 1e-9,
                }).LinkScores(table)[i],
            2));
        Assert.Equal(error, path.ValidationLosses[3], 1e-6);
    }

    [Theory]
    [InlineData(SmootherKind.Series)]
    [InlineData(SmootherKind.Kernel)]
    public void Cp_charges_each_selected_function_the_trace_of_its_smoother(SmootherKind kind)
    {
        Table table = Table.Regression(120, 8, 6);
        var options = new SpamOptions
        {
            Smoother = kind,
            Bandwidth = kind == SmootherKind.Kernel ? 0.4 : null,
            BasisSize = kind == SmootherKind.Series ? 4 : null,
            Criterion = SelectionCriterion.Cp,
        };
        RegularizationPath path = table.Spam(options).Path;
        double[] traces =
        [
            .. Enumerable.Range(0, 8)
            .Select(j => kind == SmootherKind.Series ? 4 : DirectSmoothers.Local(table, j, options).Trace() - 1),
        ];
        (double Error, double Share)[] steps = [.. path.Lambdas.Select((_, k) => (
            path.At(k).LinkScores(table).Zip(table.Y, (score, y) => (y - score) * (y - score)).Average(),
            (1 + path.At(k).Selected().Sum(j => traces[j])) / table.Rows))];
        (double error, double share) = steps.MinBy(step => step.Error / Math.Pow(1 - step.Share, 2));
        AssertClose([.. steps.Select(step => step.Error + 2 * error / (1 - share) * step.Share)], path.ValidationLosses, 1e-6);
        Assert.Equal(path.ValidationLosses.Min(), path.ValidationLosses[path.SelectedIndex]);
    }

    private void AssertClose(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance)
    {
        output.WriteLine($"{Fitting.Distance(expected, actual):G2}");
        Fitting.AssertClose(expected, actual, tolerance);
    }
}
