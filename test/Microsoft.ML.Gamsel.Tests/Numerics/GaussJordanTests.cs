using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Tests.Numerics;

public class GaussJordanTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    [InlineData(53)]
    public void The_inverse_is_that_of_MathNet(int size)
    {
        Matrix<double> rows = Matrix<double>.Build.Random(2 * size, size, seed: size);
        Matrix<double> matrix = rows.TransposeThisAndMultiply(rows);
        double[] inverse = matrix.ToRowMajorArray();
        GaussJordan.Invert(inverse, size, () => { });
        Assert.All(matrix.Inverse().ToRowMajorArray().Zip(inverse), pair => Assert.Equal(pair.First, pair.Second, 1e-10));
    }
}
