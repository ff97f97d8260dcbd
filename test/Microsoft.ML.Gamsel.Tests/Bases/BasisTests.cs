using CsCheck;
using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Tests.Solver;

namespace Microsoft.ML.Gamsel.Tests.Bases;

public class BasisTests
{
    [Theory]
    [InlineData("uniform", BasisKind.NaturalSpline)]
    [InlineData("lognormal", BasisKind.NaturalSpline)]
    [InlineData("Cauchy", BasisKind.NaturalSpline)]
    [InlineData("wild", BasisKind.NaturalSpline)]
    [InlineData("zeros", BasisKind.NaturalSpline)]
    [InlineData("counts", BasisKind.NaturalSpline)]
    [InlineData("years", BasisKind.NaturalSpline)]
    [InlineData("uniform", BasisKind.PseudoSpline)]
    [InlineData("zeros", BasisKind.PseudoSpline)]
    [InlineData("years", BasisKind.PseudoSpline)]
    public void Columns_are_centered_and_orthonormal_and_the_first_is_the_feature(string kind, BasisKind basisKind) => Gen.Select(
        Gen.Int[60, 400],
        Gen.Int[2, 14],
        Gen.Bool,
        Gen.Bool).Check(6, sample =>
    {
        (int rows, int size, bool weighted, bool missing) = sample;
        var random = new Random(rows);
        Table table = Table.Simulate(rows, 1, rows + 1, (_, _) => 0).WithColumn(0, (x, i) => missing && i % 7 == 3 ? float.NaN : kind switch
        {
            "lognormal" => MathF.Exp(2 * (float)random.Normal()),
            "Cauchy" => MathF.Tan(x * MathF.PI / 4),
            "wild" => i == 0 ? 99999 : x,
            "zeros" => i % 6 == 0 ? x + 2 : 0,
            "counts" => MathF.Floor(x),
            "years" => 2000 + MathF.Floor(5 * x),
            _ => x,
        });
        table = weighted ? table with { Weights = [.. table.Y.Select(_ => MathF.Exp((float)random.Normal()))] } : table;
        CurveBasis basis = Objective.BasesOf(table, new BasisOptions { Basis = basisKind, BasisSize = size })[0].Curve;
        double[][] u = [.. table.X.Select(x => Objective.Row(basis, x[0]))];
        double total = Enumerable.Range(0, rows).Sum(table.Weight);

        Assert.InRange(basis.Size, 2, size);
        Assert.Equal([1, 1], basis.Roughness[..2]);
        Assert.Equal(basis.Roughness.Order(), basis.Roughness);
        Assert.Equal(
            1,
            Correlation.Pearson(
                table.X.Select(x => (double)x[0]).Where(double.IsFinite),
                u.Where((_, i) => !float.IsNaN(table.X[i][0])).Select(row => row[0])),
            1e-9);
        for (int a = 0; a < basis.Size; a++)
        {
            // A compressed axis is kept in single precision.
            for (int b = -1; b <= a; b++)
                Assert.Equal(
                    a == b ? 1 : 0,
                    u.Select((row, i) => table.Weight(i) * row[a] * (b < 0 ? 1 : row[b])).Sum() / total,
                    basis.Pieces.HasSeparateLine ? 1e-4 : 1e-7);
        }
    });

    [Fact]
    public void Knots_are_quantiles_of_the_distinct_values_and_the_penalty_is_the_diagonal_roughness()
    {
        Table table = Table.Simulate(300, 1, 1, (_, _) => 0).WithColumn(0, (x, _) => MathF.Round(8 * MathF.Exp(x / 2)));
        CurveBasis basis = Objective.BasesOf(table, new BasisOptions { BasisSize = 6, CompressTails = false })[0].Curve;
        double[] distinct = [.. table.X.Select(x => (double)x[0]).Distinct()];
        Assert.All(basis.Pieces.Breaks, (knot, k) => Assert.Equal(distinct.QuantileCustom(k / 6.0, QuantileDefinition.R7), knot, 1e-12));

        // The grid reaches beyond the data, where a natural spline adds nothing.
        const double h = 0.005;
        double[][] values = [.. Enumerable.Range(-2000, 10_000).Select(i => Objective.Row(basis, i * h))];
        double Penalty(int a, int b) => Enumerable.Range(1, values.Length - 2).Sum(i => Second(i, a) * Second(i, b));
        double Second(int i, int k) => values[i - 1][k] - 2 * values[i][k] + values[i + 1][k];
        for (int a = 0; a < basis.Size; a++)
        {
            for (int b = 0; b <= a; b++)
                Assert.Equal(
                    a == b && a > 0 ? 1 : 0,
                    Penalty(a, b) / Penalty(1, 1) / Math.Sqrt(basis.Roughness[a] * basis.Roughness[b]),
                    1e-4);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_wild_value_does_not_flatten_a_curve(bool inTheLine)
    {
        Table clean = Table.Regression(500, 3, 1, noise: 0.3), wild = clean.WithColumn(inTheLine ? 0 : 1, (x, i) => i == 17 ? 99999 : x);
        Table fresh = Table.Regression(300, 3, 2, noise: 0);
        double Error(Table table) => Math.Sqrt(fresh.Y.Zip(table.Train().Scores(fresh), (y, score) => Math.Pow(y - score, 2)).Average());

        // Flattening either term would leave an error above 1.
        Assert.InRange(Error(clean), 0, 0.1);
        Assert.InRange(Error(wild), 0, 0.12);
    }
}
