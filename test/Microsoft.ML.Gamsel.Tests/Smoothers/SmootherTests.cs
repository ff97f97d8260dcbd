using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;
using static Microsoft.ML.Gamsel.Tests.Smoothers.SpamFitting;

namespace Microsoft.ML.Gamsel.Tests.Smoothers;

/// <summary>One feature and no penalty, where the model is the smoother's own fit.</summary>
public class SmootherTests(ITestOutputHelper output)
{
    // Up to 128 distinct values are exact. More are binned.
    [Theory]
    [InlineData(SmootherKind.Kernel, 0.3, null, 120, 1e-9)]
    [InlineData(SmootherKind.LocalLinear, 0.3, null, 120, 1e-9)]
    [InlineData(SmootherKind.LocalLinear, null, 0.25, 120, 1e-9)]
    [InlineData(SmootherKind.NearestNeighbors, null, 0.1, 120, 1e-9)]
    [InlineData(SmootherKind.Kernel, 0.3, null, 500, 0.01)]
    [InlineData(SmootherKind.LocalLinear, 0.3, null, 500, 0.01)]
    [InlineData(SmootherKind.LocalLinear, null, 0.25, 500, 0.03)]
    [InlineData(SmootherKind.NearestNeighbors, null, 0.1, 500, 0.1)]
    public void A_local_smoother_matches_its_definition(SmootherKind kind, double? bandwidth, double? span, int rows, double tolerance)
    {
        Table table = Wave(rows, seed: 1);
        var options = new SpamOptions { Smoother = kind, Bandwidth = bandwidth, Span = span };
        AssertSmooths(DirectSmoothers.Local(table, 0, options), table, table.Backfit(options), tolerance);
    }

    [Theory]
    [InlineData(60, 1e-8)]
    [InlineData(200, 0.005)]
    public void The_smoothing_spline_matches_its_definition(int rows, double tolerance)
    {
        Table table = Table.Simulate(rows, 1, 2, (_, random) => random.Normal()).WithColumn(0, (x, i) => (i + x / 5) * 4 / rows);
        table = table with { Y = [.. table.Y.Select((noise, i) => noise / 2 + MathF.Sin(2 * table.X[i][0]))] };
        AssertSmooths(
            DirectSmoothers.Spline(table.Column(0), 7),
            table,
            table.Backfit(new SpamOptions { Smoother = SmootherKind.SmoothingSpline, DegreesOfFreedom = 6 }),
            tolerance);
    }

    [Fact]
    public void Kernel_smoothers_match_their_definition_under_any_weights_and_ties() =>
        Gen.Select(Gen.Int[0, 10_000], Gen.Int[20, 80], Gen.Double[0.2, 3], Gen.Bool).Check(20, drawn =>
        {
            (int seed, int rows, double bandwidth, bool linear) = drawn;
            var random = new Random(seed);
            Table table = Wave(rows, seed).WithColumn(0, (x, _) => MathF.Round(8 * x) / 8) with
            {
                Weights = [.. Enumerable.Range(0, rows).Select(_ => (float)random.Next(1, 20))],
            };
            var options = new SpamOptions { Smoother = linear ? SmootherKind.LocalLinear : SmootherKind.Kernel, Bandwidth = bandwidth };
            AssertSmooths(DirectSmoothers.Local(table, 0, options), table, table.Backfit(options), 1e-8);
        });

    // R's df counts the constant.
    [Theory]
    [InlineData("spline.df3", 3.0, null)]
    [InlineData("spline.df11", 11.0, null)]
    [InlineData("spline.weighted", 6.0, null)]
    [InlineData("spline.gcv", null, SmoothingCriterion.Gcv)]
    [InlineData("spline.loo", null, SmoothingCriterion.LeaveOneOut)]
    public void The_smoothing_spline_matches_R(string name, double? freedom, SmoothingCriterion? criterion)
    {
        Table table = OneFeature with { Weights = name == "spline.weighted" ? [.. R["w"].Select(w => (float)w)] : null };
        AdditiveModelParameters model = table.Backfit(
            new SpamOptions { Smoother = SmootherKind.SmoothingSpline, DegreesOfFreedom = freedom, Smoothing = criterion });
        output.WriteLine(
            $"{name}: {Fitting.Distance(R[name][1..101], model.LinkScores(table)):G2}, df {model.Terms[0].DegreesOfFreedom + 1} against {R[name][0]}");
        Assert.Equal(R[name][0] - 1, model.Terms[0].DegreesOfFreedom, 0.01);
        Fitting.AssertClose(R[name][1..101], model.LinkScores(table), 1e-4);

        // Between nodes the saved curve is straight.
        Fitting.AssertClose(R[name][101..], R["between"].Select(x => model.Bias + model.Terms[0].Evaluate(x)), 0.01);
    }

    [Fact]
    public void Local_linear_by_span_is_loess()
    {
        double[] scores = OneFeature.Backfit(new SpamOptions { Smoother = SmootherKind.LocalLinear, Span = 0.3 }).LinkScores(OneFeature);
        Fitting.AssertClose(R["loess"], scores.Select(score => score - scores.Average() + R["loess"].Average()), 1e-6);
    }

    [Fact]
    public void The_default_bandwidth_is_the_plug_in_rule()
    {
        Table table = Wave(100, seed: 3);
        double bandwidth = 0.6 * MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(table.Column(0)) * Math.Pow(100, -0.2);
        AssertSmooths(
            DirectSmoothers.Local(table, 0, new SpamOptions { Bandwidth = bandwidth }),
            table,
            table.Backfit(new SpamOptions { Smoother = SmootherKind.Kernel }),
            1e-8);
    }

    [Theory]
    [MemberData(nameof(SpamFitting.Smoothers), MemberType = typeof(SpamFitting))]
    [InlineData(SmootherKind.Series)]
    public void Degrees_of_freedom_are_the_trace_of_the_fit_less_one(SmootherKind kind)
    {
        Table table = Wave(30, seed: 4);
        double trace = Enumerable.Range(0, table.Rows).Sum(i =>
            (table with { Y = [.. table.Y.Select((_, row) => row == i ? 1f : 0)] })
                .Backfit(new SpamOptions { Smoother = kind, DegreesOfFreedom = 4 })
                .LinkScores(table)[i]);
        Assert.Equal(5, trace, 1e-6);
    }

    private static Table Wave(int rows, int seed) =>
        Table.Simulate(rows, 1, seed, (x, random) => Math.Sin(2 * x[0]) + x[0] + random.Normal() / 2);

    // The model centers the smooth, and its bias is the mean.
    private void AssertSmooths(Matrix<double> smoother, Table table, AdditiveModelParameters model, double tolerance)
    {
        Vector<double> y = Vector<double>.Build.Dense(table.Rows, i =>
            table.Y[i]), share = Vector<double>.Build.Dense(table.Rows, table.Weight).Normalize(1), smooth = smoother * y;
        double[] expected = [.. smooth + (y - smooth) * share];
        output.WriteLine($"{Fitting.Distance(expected, model.LinkScores(table)):G2}");
        Fitting.AssertClose(expected, model.LinkScores(table), tolerance);
        Assert.Equal(1, (model.Terms[0].DegreesOfFreedom + 1) / smoother.Trace(), tolerance);
    }
}
