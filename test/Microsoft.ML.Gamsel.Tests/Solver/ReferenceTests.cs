using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Solver;

/// <summary>
/// Fits of the concrete data by other implementations. The gamsel-* files come from R's gamsel 1.8-5. The spline-* files come
/// from a separate solver in R and C++ that was written for this project: they check the code, but not our reading of the paper.
/// </summary>
public class ReferenceTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("spline-gaussian", 1e-9, 1e-4)]
    [InlineData("spline-binomial", 1e-9, 1e-4)]
    [InlineData("spline-gaussian", null, 3e-3)]
    [InlineData("spline-binomial", null, 3e-3)]
    public void Natural_splines_match_the_reference(string name, double? tolerance, double allowed) => Compare(name, allowed, () =>
        new GamselOptions
        {
            BasisSize = 10,
            DegreesOfFreedom = 9,
            CompressTails = false,
            Tolerance = tolerance ?? new GamselOptions().Tolerance,
        });

    [Theory]
    [InlineData("gamsel-gaussian", 0.002)]
    [InlineData("gamsel-binomial", 0.02)]
    public void The_preset_matches_the_R_package(string name, double allowed) => Compare(name, allowed, GamselOptions.RPackage);

    [Theory]
    [InlineData("spline-gaussian", 20.7815335)]
    [InlineData("spline-binomial", 0.504329776)]
    public void The_path_starts_at_the_reference_lambda_max(string name, double expected)
    {
        RegularizationPath path = DataOf(name)
            .Fit(new GamselOptions { BasisSize = 10, DegreesOfFreedom = 9, CompressTails = false, NumberOfFolds = 0 })
            .Path;
        Assert.Equal(1, path.Lambdas[0] / expected, 1e-7);
        Assert.All(path.At(0).Statuses(), status => Assert.Equal(TermStatus.Zero, status));
        Assert.Contains(TermStatus.Linear, path.At(1).Statuses());
    }

    private static Table DataOf(string name) =>
        name.EndsWith("binomial", StringComparison.Ordinal) ? Table.ConcreteAbove35 : Table.Concrete;

    private void Compare(string name, double allowed, Func<GamselOptions> create)
    {
        foreach (ReferenceFit reference in ReferenceFit.Load(name))
        {
            GamselOptions options = create();
            options.Lambda = reference.Lambda;
            AdditiveModelParameters model = DataOf(name).Fit(options);
            output.WriteLine($"{name} at {reference.Lambda}: {Fitting.Distance(reference.Scores, model.LinkScores(DataOf(name))):G2}");
            reference.AssertMatches(model, DataOf(name), allowed);
        }
    }
}
