using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>Square matrices of the order of a group's effects. Those that every group has are spans, by rows.</summary>
internal static class SmallMatrices
{
    public static Matrix<double> ToMatrix(ReadOnlySpan<double> byRows, int order) =>
        Matrix<double>.Build.DenseOfRowMajor(order, order, byRows.ToArray());

    /// <summary>Of a symmetric matrix, rising.</summary>
    public static double[] Eigenvalues(this Matrix<double> matrix) =>
        SymmetricEigen.Of(matrix.ToRowMajorArray(), matrix.RowCount).Values;

    /// <summary>The symmetric matrix with the same eigenvectors, and a function of its eigenvalues.</summary>
    public static Matrix<double> MapEigenvalues(this Matrix<double> matrix, Func<double, double> function)
    {
        int order = matrix.RowCount;
        (double[] values, double[] vectors) = SymmetricEigen.Of(((matrix + matrix.Transpose()) / 2).ToRowMajorArray(), order);
        Matrix<double> rotation = CreateMatrix.Dense(order, order, vectors);
        return rotation * CreateMatrix.DenseDiagonal(order, order, k => function(values[k])) * rotation.Transpose();
    }

    /// <summary>Inverts a positive definite matrix in place, by sweeping, and returns the logarithm of its determinant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Invert(Span<double> matrix, int order)
    {
        double logDeterminant = 0;
        for (int k = 0; k < order; k++)
        {
            double perPivot = 1 / matrix[k * order + k];
            logDeterminant -= Math.Log(perPivot);
            matrix[k * order + k] = 1;
            for (int j = 0; j < order; j++)
                matrix[k * order + j] *= perPivot;
            for (int i = 0; i < order; i++)
            {
                if (i == k)
                    continue;
                double factor = matrix[i * order + k];
                matrix[i * order + k] = 0;
                for (int j = 0; j < order; j++)
                    matrix[i * order + j] -= factor * matrix[k * order + j];
            }
        }

        return logDeterminant;
    }

    /// <summary>Writes a matrix times another, or times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int order, Span<double> product)
    {
        int columns = right.Length == order ? 1 : order;
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                double sum = 0;
                for (int k = 0; k < order; k++)
                    sum += left[i * order + k] * right[k * columns + j];
                product[i * columns + j] = sum;
            }
        }
    }

    /// <summary>Of two vectors. Of two symmetric matrices it is the trace of their product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }

    /// <summary>x' A x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Quadratic(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += x[i] * Dot(x, matrix[(i * x.Length)..]);
        return sum;
    }
}
