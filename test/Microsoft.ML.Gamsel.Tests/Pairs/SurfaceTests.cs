using System.Text.Json;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Tests.Pairs;

public class SurfaceTests
{
    [Fact]
    public void A_surface_is_that_of_mgcvs_tensor_product()
    {
        string file = Path.Combine(AppContext.BaseDirectory, "Reference", "mgcv-surface.json");
        using JsonDocument reference = JsonDocument.Parse(File.ReadAllText(file));
        var table = new Table([.. Read("a").Zip(Read("b"), (a, b) => new[] { a, b })], Read("y"));

        AdditiveModelParameters model = table.Fit(new() { MaximumNumberOfPairs = 1 });

        // The noise is 0.5, and either fit is about 0.1 from the truth.
        PairFunction pair = Assert.Single(model.Pairs);
        Assert.InRange(Rms(Read("pair").Zip(table.X, (theirs, x) => theirs - pair.Evaluate(x[0], x[1]))), 0, 0.08);
        Assert.InRange(Rms(Read("scores").Zip(table.X, (theirs, x) => (double)theirs - model.Score(x))), 0, 0.08);
        Assert.InRange(pair.DegreesOfFreedom / Read("freedom")[2], 0.5, 2);

        float[] Read(string name) => reference.RootElement.GetProperty(name).Deserialize<float[]>();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void A_pair_averages_to_zero_along_each_feature(double correlation)
    {
        Table table = PairTables.Correlated(8000, 2, 1, correlation, (x, random) => Math.Exp(x[0] * x[1] / 2) + 0.3 * random.Normal());

        PairFunction pair = Assert.Single(table.Fit(new() { MaximumNumberOfPairs = 1 }).Pairs);

        double[] effects = [.. table.X.Select(x => pair.Evaluate(x[0], x[1]))];
        Assert.Equal(0, effects.Average(), 1e-6);
        Assert.Equal(Rms(effects), pair.Importance, 1e-6);
        foreach (int feature in (int[])[0, 1])
        {
            foreach (int[] rows in Enumerable.Range(0, table.Rows).OrderBy(i => table.X[i][feature]).Chunk(table.Rows / 5))
                Assert.InRange(Math.Abs(rows.Average(i => effects[i])) / pair.Importance, 0, 0.1);
        }
    }

    [Fact]
    public void A_varying_coefficient_is_straight_in_its_first_feature()
    {
        Table table = Table.Simulate(2000, 2, 1, (x, random) => x[1] * Math.Sin(2 * x[0]) + 0.3 * random.Normal());

        AdditiveModelParameters model = (table with { Names = ["x", "z"] }).Fit(new()
        {
            Pairs = [new() { First = "z", Second = "x", VaryingCoefficient = true }],
        });

        PairFunction pair = Assert.Single(model.Pairs);
        foreach (float x in (float[])[-1.5f, -0.7f, 0, 0.8f, 1.4f])
        {
            Assert.Equal(pair.Evaluate(x, 1.5) + pair.Evaluate(x, -0.5), 2 * pair.Evaluate(x, 0.5), 1e-9);
            Assert.Equal(Math.Sin(2 * x), (model.Score([x, 1]) - model.Score([x, -1])) / 2, 0.08);
        }
    }

    [Fact]
    public void A_pair_goes_round_with_a_cyclic_feature()
    {
        Table table = Table.Simulate(3000, 2, 1, (x, random) => x[1] * Math.Sin(Math.PI * x[0] / 2) + 0.3 * random.Normal());

        AdditiveModelParameters model = table.Fit(new() { MaximumNumberOfPairs = 1, Features = [new() { Index = 0, Period = 4 }] });

        PairFunction pair = Assert.Single(model.Pairs);
        Assert.Equal(pair.Evaluate(-1e-6, 1.5), pair.Evaluate(1e-6, 1.5), 1e-4);
        Assert.Equal(pair.Evaluate(1, 1.5), pair.Evaluate(9, 1.5), 1e-9);
        Assert.Equal(-1.5, model.Score([7, 1.5f]), 0.15);
    }

    [Fact]
    public void Beyond_the_training_range_a_pair_stays_at_its_edge()
    {
        PairFunction pair = Assert.Single(PairTables.Product(1000, 1).Fit(new() { MaximumNumberOfPairs = 1 }).Pairs);

        Assert.Equal(pair.Evaluate(2, -2), pair.Evaluate(1e30, double.NegativeInfinity));
        Assert.Equal(0, pair.Evaluate(double.NaN, 1));
    }

    [Fact]
    public void The_skyline_factor_solves_as_a_dense_one_does() => Gen.Select(Gen.Int[1, 40], Gen.Int).Check(30, drawn =>
    {
        (int size, var random) = (drawn.Item1, new Random(drawn.Item2));
        int[] firsts = [.. Enumerable.Range(0, size).Select(row => random.Next(row + 1))];
        var layout = new Skyline(firsts);
        var packed = new double[layout.Length];
        Matrix<double> dense = Matrix<double>.Build.Dense(size, size);
        for (int i = 0; i < size; i++)
        {
            for (int j = firsts[i]; j <= i; j++)
                dense[i, j] = dense[j, i] = packed[layout[i, j]] = i == j ? size : random.NextDouble() - 0.5;
        }

        double[] vector = [.. firsts.Select(_ => random.Normal())];
        double[] expected = [.. dense.Solve(Vector<double>.Build.DenseOfArray(vector))];

        Assert.Equal(dense.Cholesky().DeterminantLn, layout.Factor(packed, vector), 1e-9);
        layout.Finish(packed, vector);
        Assert.Equal(expected, vector, (a, b) => Math.Abs(a - b) < 1e-10);
    });

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));
}
