using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Tests.Numerics;

public class SymmetricEigenTests
{
    [Fact]
    public void Agrees_with_MathNet_on_graded_singular_and_diagonal_matrices() =>
        Gen.Select(Gen.Int[1, 40], Gen.Int, Gen.Int[0, 3], Gen.Int[-100, 100]).Check(100, drawn =>
        {
            (int size, int seed, int kind, int exponent) = drawn;
            var random = new Random(seed);
            Matrix<double> root = Matrix<double>.Build.Dense(size, kind == 1 ? (size + 1) / 2 : size, (i, j) => kind switch
            {
                2 => random.Normal() * Math.Pow(10, -6.0 * i / size),
                3 => i == j ? 1 + i % 2 : 0,
                _ => random.Normal(),
            });
            Matrix<double> matrix = root.TransposeAndMultiply(root);
            double unit = Math.Pow(10, exponent), norm = matrix.FrobeniusNorm();

            (double[] values, double[] vectors) = SymmetricEigen.Of((matrix * unit).ToRowMajorArray(), size);

            Matrix<double> v = Matrix<double>.Build.Dense(size, size, vectors), d = Matrix<double>.Build.DenseOfDiagonalArray(values) / unit;
            Assert.InRange((v.TransposeThisAndMultiply(v) - Matrix<double>.Build.DenseIdentity(size)).FrobeniusNorm(), 0, 1e-13);
            Assert.InRange((v * d * v.Transpose() - matrix).FrobeniusNorm() / norm, 0, 1e-13);
            Assert.InRange((d.Diagonal() - matrix.Evd(Symmetricity.Symmetric).D.Diagonal()).L2Norm() / norm, 0, 1e-13);
        });
}
