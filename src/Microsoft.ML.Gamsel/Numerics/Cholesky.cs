namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>Solves tiny positive definite systems in place, for inner loops that must not allocate.</summary>
internal static class Cholesky
{
    /// <summary>Overwrites the lower triangle of the row-major matrix with its factor, and the right-hand side with the solution.</summary>
    /// <returns>False if the matrix is not positive definite.</returns>
    public static bool TrySolve(Span<double> matrix, Span<double> x)
    {
        int n = x.Length;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = matrix[i * n + j];
                for (int k = 0; k < j; k++)
                    sum -= matrix[i * n + k] * matrix[j * n + k];
                if (i == j && !(sum > 0))
                    return false;
                matrix[i * n + j] = i == j ? Math.Sqrt(sum) : sum / matrix[j * n + j];
            }

            for (int k = 0; k < i; k++)
                x[i] -= matrix[i * n + k] * x[k];
            x[i] /= matrix[i * n + i];
        }

        for (int i = n - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < n; k++)
                x[i] -= matrix[k * n + i] * x[k];
            x[i] /= matrix[i * n + i];
        }

        return true;
    }
}
