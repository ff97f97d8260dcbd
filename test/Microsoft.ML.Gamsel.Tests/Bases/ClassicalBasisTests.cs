using CsCheck;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Tests.Smoothers;
using static Microsoft.ML.Gamsel.Tests.Smoothers.SpamFitting;

namespace Microsoft.ML.Gamsel.Tests.Bases;

public class ClassicalBasisTests
{
    [Theory]
    [InlineData("poly", BasisKind.Polynomial, 4, null)]
    [InlineData("bs", BasisKind.CubicSpline, 6, KnotPlacement.RowQuantiles)]
    [InlineData("ns", BasisKind.NaturalSpline, 5, KnotPlacement.RowQuantiles)]
    [InlineData("cut", BasisKind.Step, 3, KnotPlacement.Even)]
    [InlineData("bs.knots", BasisKind.CubicSpline, null, null)]
    [InlineData("ns.knots", BasisKind.NaturalSpline, null, null)]
    [InlineData("cut.knots", BasisKind.Step, null, null)]
    public void Least_squares_on_a_basis_matches_R(string name, BasisKind kind, int? size, KnotPlacement? placement)
    {
        Table table = OneFeature;
        var options = new SpamOptions
        {
            Features =
            [
                new()
                {
                    Index = 0,
                    Basis = kind,
                    BasisSize = size,
                    KnotPlacement = placement,
                    Knots = size is null ? [3, 1, 1.5] : null,
                },
            ],
        };
        AdditiveModelParameters model = table.Backfit(options);
        Fitting.AssertClose(R[name], model.LinkScores(table), 1e-6);
        Assert.Equal(MathNet.Numerics.Fit.Line(R["x"], R[name]).B, model.Terms[0].Slope, 1e-6);

        // The transformer's columns are orthonormal, so each coefficient is a mean product.
        float[][] rows = Expand(table, options);
        double[] coefficients = [.. rows[0].Select((_, k) => rows.Zip(table.Y, (row, y) => (double)row[k] * y).Average())];
        Fitting.AssertClose(R[name], rows.Select(row => table.Y.Average() + row.Zip(coefficients, (value, c) => value * c).Sum()), 1e-5);
    }

    [Fact]
    public void Every_basis_is_orthonormal_on_any_values() =>
        Gen.Select(
            Gen.Int[0, 10_000],
            Gen.OneOfConst(BasisKind.NaturalSpline, BasisKind.CubicSpline, BasisKind.Polynomial, BasisKind.Step),
            Gen.Enum<KnotPlacement>(),
            Gen.Int[1, 8],
            Gen.OneOfConst(1, 2, 3, 4, 1000))
            .Check(300, drawn =>
            {
                (int seed, BasisKind kind, KnotPlacement placement, int size, int levels) = drawn;
                Table table = Table.Regression(80, 3, seed)
                    .WithColumn(0, (x, i) => i == 0 ? 1 : MathF.Ceiling(Math.Max(x, 0) * levels / 2));
                float[][] rows = Expand(
                    table with { X = [.. table.X.Select(row => row[..1])] },
                    new BasisOptions
                    {
                        Basis = kind,
                        KnotPlacement = kind == BasisKind.Polynomial ? default : placement,
                        BasisSize = size,
                    });
                Assert.InRange(rows[0].Length, 1, Math.Min(size, table.X.Select(row => row[0]).Distinct().Count() - 1));
                for (int a = 0; a < rows[0].Length; a++)
                {
                    Assert.Equal(0, rows.Average(row => row[a]), 1e-4);
                    for (int b = 0; b <= a; b++)
                        Assert.Equal(a == b ? 1 : 0, rows.Average(row => row[a] * row[b]), 1e-4);
                }
            });

    [Theory]
    [InlineData(BasisKind.CubicSpline)]
    [InlineData(BasisKind.Polynomial)]
    [InlineData(BasisKind.Step)]
    public void Gamsel_gives_one_model_with_or_without_a_saved_transformer(BasisKind kind)
    {
        foreach (Table table in (Table[])[Table.Regression(400, 4, 1).WithColumn(1, (x, i) => i % 9 == 0 ? float.NaN : x), Table.Classification(400, 4, 1).WithColumn(0, (x, _) => x < 1.4 ? 0 : x)])
        {
            var ml = new MLContext(1);
            var options = new GamselOptions { Basis = kind, BasisSize = 6, Lambda = 0.02, Tolerance = 1e-8, PathLength = 10 };
            using var file = new MemoryStream();
            ml.Model.Save(ml.Transforms.SplineBasis("Features", options: options).Fit(table.View(ml)), table.View(ml).Schema, file);
            IDataView expanded = ml.Model.Load(file, out _).Transform(table.View(ml));
            ITransformer model = table.IsBinary
                ? ml.BinaryClassification.Trainers.Gamsel(options).Fit(expanded)
                : ml.Regression.Trainers.Gamsel(options).Fit(expanded);
            AdditiveModelParameters direct = table.Fit(options);
            Fitting.AssertClose(
                direct.LinkScores(table),
                model.Transform(expanded).GetColumn<float>("Score").Select(score => (double)score),
                1e-4);
            Assert.Equal(TermStatus.Nonlinear, direct.Terms[2].Status);
        }
    }

    [Fact]
    public void One_cut_is_a_step_and_not_a_line()
    {
        Table table = Table.Simulate(100, 1, 1, (x, _) => x[0] >= 0.5 ? 4 : 1);
        AdditiveModelParameters model = table.Backfit(
            new SpamOptions { Basis = BasisKind.Step, Features = [new() { Index = 0, Knots = [0.5] }] });
        Fitting.AssertClose([1, 1, 4, 4], ((double[])[-100, 0.499, 0.5, 100]).Select(x => model.Bias + model.Terms[0].Evaluate(x)), 1e-8);
    }

    [Fact]
    public void What_a_basis_cannot_do_is_refused()
    {
        Assert.Contains("polynomial has none", Refusal(new() { Index = 0, Basis = BasisKind.Polynomial, Knots = [1] }));
        Assert.Contains("BasisSize", Refusal(new() { Index = 0, Basis = BasisKind.Polynomial, BasisSize = 21 }));
        Assert.Contains("NaturalSpline", Refusal(new() { Index = 0, Basis = BasisKind.Step, Monotonicity = Monotonicity.Increasing }));
        Assert.Contains("KnotPlacement", Refusal(new() { Index = 0, Knots = [1], KnotPlacement = KnotPlacement.Even }));

        static string Refusal(FeatureOptions feature) =>
            Assert.ThrowsAny<ArgumentException>(() => Expand(OneFeature, new BasisOptions { Features = [feature] })).Message;
    }

    private static float[][] Expand(Table table, BasisOptions options)
    {
        var ml = new MLContext(1);
        return
        [
            .. ml.Transforms.SplineBasis("Expanded", "Features", options)
            .Fit(table.View(ml))
            .Transform(table.View(ml))
            .GetColumn<float[]>("Expanded"),
        ];
    }
}
