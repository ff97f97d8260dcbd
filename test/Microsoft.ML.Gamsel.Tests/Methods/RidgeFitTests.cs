using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Methods.Ridges;
using Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

namespace Microsoft.ML.Gamsel.Tests.Methods;

public class RidgeFitTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Curves_match_their_matrices(bool hasLine) => Gen.Int[3, 15].Check(10, size =>
    {
        Matrix<double> columns = Matrix<double>.Build.Random(40, size, size);
        Matrix<double> hessian = columns.TransposeThisAndMultiply(columns) / 40;
        double[] roughness = [.. Enumerable.Range(0, size).Select(k => Math.Pow(Math.Max(k, 1), 4))];
        var fit = new CurveRidge(hessian.ToRowMajorArray(), roughness, hasLine ? 0 : null, 1);
        AssertMatches(fit, hessian, [hasLine ? 0 : 1, .. roughness[1..]], hasLine ? 1 : 0);
    });

    [Fact]
    public void Levels_match_their_matrices() => Gen.Int[0, 50].Array[3, 12].Check(10, counts =>
    {
        const double Scale = 1.7;
        Vector<double> shares = Vector<double>.Build.DenseOfEnumerable([1, 30, 4, .. counts.Select(count => (double)count)]).Normalize(1);
        Matrix<double> hessian = Scale * Scale * (Matrix<double>.Build.DiagonalOfDiagonalVector(shares) - shares.OuterProduct(shares));
        AssertMatches(new LevelRidge((Scale * shares).ToArray(), Scale), hessian, [.. shares.Select(_ => 1.0)], 0);
    });

    private static void AssertMatches(RidgeFit fit, Matrix<double> hessian, double[] roughness, int lines)
    {
        Vector<double> truth = Vector<double>.Build.Random(roughness.Length, 1);
        var z = new double[roughness.Length];
        fit.AddProduct(truth.ToArray(), z);
        Fitting.AssertClose([.. hessian * truth], z, 1e-12);

        double ridge = fit.RidgeForTrace(1.5);
        var beta = new double[z.Length];
        fit.Solve(z, ridge, beta);
        Vector<double> expected = Smoother(ridge) * truth;
        Fitting.AssertClose([.. expected], beta, 1e-9);
        Assert.Equal(lines + 1.5, Smoother(ridge).Trace(), 1e-7);
        Assert.Equal(truth * hessian * expected - expected * hessian * expected / 2, fit.Gain(z, ridge), 1e-9);

        Matrix<double> fair = Smoother(fit.RidgeForNoiseGain(1));
        Assert.Equal(lines + 1, (2 * fair - fair * fair).Trace(), 1e-7);

        Matrix<double> Smoother(double strength) => (hessian + strength * Matrix<double>.Build.DenseOfDiagonalArray(roughness))
            .Solve(hessian);
    }
}
