using System.Text.Json;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Numerics;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Penalties;

public class DoublePenaltyTests(ITestOutputHelper output)
{
    [Fact]
    public void The_fit_matches_mgcv_on_the_same_knots()
    {
        using JsonDocument file = JsonDocument.Parse(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", "mgcv-select.json")));
        double[] expected = file.RootElement.GetProperty("fitted").Deserialize<double[]>();
        AdditiveModelParameters model = new SpamOptions
        {
            Penalty = SpamPenalty.DoublePenalty,
            BasisSize = 10,
            CompressTails = false,
        }.FitTo(Table.Concrete);
        output.WriteLine($"Distance {Fitting.Distance(expected, model.LinkScores(Table.Concrete)):G2}");
        Assert.True(model.Path.Converged.Single());
        Fitting.AssertClose(expected, model.LinkScores(Table.Concrete), 0.001);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_restricted_likelihood_is_at_a_maximum(bool isBinary)
    {
        AssertRestrictedMaximum(isBinary ? Table.ConcreteAbove35 : Table.Concrete);
        Gen.Int[0, 1000].Check(6, seed => AssertRestrictedMaximum(PenaltyFitting.Uneven(seed, isBinary, rows: 250)));
    }

    [Fact]
    public void Validation_data_are_not_used_and_the_log_says_so()
    {
        (MLContext ml, List<string> messages) = (new MLContext(1), []);
        ml.Log += (_, entry) => messages.Add(entry.RawMessage);
        ml.Regression.Trainers.Spam(new SpamOptions { Penalty = SpamPenalty.DoublePenalty })
            .Fit(Table.Regression(100, 3, 1).View(ml), Table.Regression(50, 3, 2).View(ml));
        Assert.Contains(messages, message => message.Contains("validation data are not used", StringComparison.Ordinal));
    }

    [Fact]
    public void The_diagonal_of_the_inverse_is_right() => Gen.Int[1, 45].Check(20, n =>
    {
        Matrix<double> root = Matrix<double>.Build.Random(n + 3, n, n), matrix = root.TransposeThisAndMultiply(root);
        double[] factor = matrix.ToRowMajorArray(), x = [.. root.Row(0)], diagonal = new double[n];
        Assert.True(Cholesky.TrySolve(factor, x));
        Cholesky.InverseDiagonal(factor, diagonal);
        Assert.All(diagonal.Zip(matrix.Inverse().Diagonal()).Concat(x.Zip(matrix.Solve(root.Row(0)))), pair =>
            Assert.Equal(pair.Second, pair.First, 1e-9));
    });

    // Each part's smoothing parameter is read off the loss's gradient. The likelihood's derivative in it must then be zero,
    // or for a part that is zero point towards a stronger ridge still.
    private static void AssertRestrictedMaximum(Table table)
    {
        AdditiveModelParameters model = new SpamOptions { Penalty = SpamPenalty.DoublePenalty }.Exact(null).FitTo(table);
        Assert.True(model.Path.Converged.Single());
        Vector<double> w = PlainSpline.Shares(table)
            * table.Rows, mean = Vector<double>.Build.Dense(model.LinkScores(table))
                .Map(eta => table.IsBinary ? 1 / (1 + Math.Exp(-eta)) : eta);
        Vector<double> residual = mean.MapIndexed((i, mu) => table.Y[i] - mu), working = mean.MapIndexed((i, mu) =>
            w[i] * (table.IsBinary ? mu * (1 - mu) : 1));
        var parts = new List<(Matrix<double> X, Matrix<double> K, Vector<double> Beta, Vector<double> Gradient)>();
        for (int j = 0; j < table.Features; j++)
        {
            var s = new PlainSpline(table, j);
            Vector<double> beta = PlainSpline.Project(table, s.Line.Append(s.CurvesOverKnots), PlainSpline.Effect(model, table, j));
            parts.Add((s.Line, Matrix<double>.Build.DenseIdentity(1), beta.SubVector(0, 1), w.PointwiseMultiply(residual) * s.Line));
            parts.Add(
                (s.CurvesOverKnots, s.CurveBending, beta.SubVector(1, beta.Count - 1), w.PointwiseMultiply(residual) * s.CurvesOverKnots));
        }

        var alive = parts.FindAll(part => part.Beta * (part.K * part.Beta) > 1e-20);
        Matrix<double> x = alive.Aggregate(Matrix<double>.Build.Dense(table.Rows, 1, 1), (all, part) => all.Append(part.X));
        Matrix<double> ridge = alive.Aggregate(Matrix<double>.Build.Dense(1, 1), (all, part) =>
            all.DiagonalStack(part.K * (part.Gradient * part.Beta / (part.Beta * (part.K * part.Beta)))));
        Matrix<double> covariance = (Product(x, x) + ridge).Inverse();
        Vector<double> freedom = (covariance * Product(x, x)).Diagonal();
        double dispersion = table.IsBinary ? 1 : w * residual.PointwisePower(2) / (table.Rows - freedom.Sum());
        Assert.Equal(freedom.Sum(), model.Path.DegreesOfFreedom[0], 0.01);

        int first = 1;
        foreach ((Matrix<double> columns, _, Vector<double> beta, Vector<double> gradient) in alive)
        {
            Assert.Equal(freedom.SubVector(first, beta.Count).Sum(), gradient * beta / dispersion, 0.005);
            first += columns.ColumnCount;
        }

        foreach ((Matrix<double> columns, Matrix<double> k, _, Vector<double> gradient) in parts.Except(alive))
        {
            double expected = k.Solve(Product(columns, columns) - Product(columns, x) * covariance * Product(x, columns)).Trace();
            Assert.InRange(gradient * k.Solve(gradient) / dispersion, 0, 1.01 * expected);
        }

        Matrix<double> Product(Matrix<double> a, Matrix<double> b) => a.TransposeThisAndMultiply(
            b.MapIndexed((i, _, value) => value * working[i]));
    }
}
