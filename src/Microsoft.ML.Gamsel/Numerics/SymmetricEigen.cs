using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>The eigendecomposition of a small symmetric matrix.</summary>
/// <param name="Values">Eigenvalues, rising.</param>
/// <param name="Vectors">The eigenvectors, one after another.</param>
internal readonly record struct SymmetricEigen(double[] Values, double[] Vectors)
{
    /// <summary>Decomposes the square <paramref name="matrix"/>, and overwrites it.</summary>
    public static SymmetricEigen Of(double[] matrix, int size)
    {
        // Features come in any unit, and the rotations square the entries.
        double scale = double.Epsilon;
        for (int i = 0; i < size; i++)
            scale = Math.Max(scale, Math.Abs(matrix[i * size + i]));
        for (int i = 0; i < size * size; i++)
            matrix[i] /= scale;

        var decomposition = new DenseMatrix(size, size, matrix).Evd(Symmetricity.Symmetric);
        var values = new double[size];
        for (int i = 0; i < size; i++)
            values[i] = decomposition.EigenValues.At(i).Real * scale;
        return new SymmetricEigen(values, decomposition.EigenVectors.AsColumnMajorArray());
    }
}
