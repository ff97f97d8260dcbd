using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// Rotates functions into the Demmler-Reinsch form: a line, then curves that are orthonormal over the rows with a
/// diagonal penalty.
/// </summary>
internal static class DemmlerReinsch
{
    // The rows barely see a direction whose singular value is under 1e-6 of the largest. Eigenvalues are their squares.
    private const double SmallestKept = 1e-12;

    // If such a direction must stay, it is scaled as if it had this eigenvalue, which bounds its size between the rows.
    private const double SmallestFloored = 1e-8;

    // Lets a function that is zero on all rows be normalized.
    private const double LeastSquaredNorm = 1e-200;

    /// <param name="pieces">The space of the functions.</param>
    /// <param name="moments">The inner product.</param>
    /// <param name="line">The function that comes first, up to a constant and a factor. It is overwritten.</param>
    /// <param name="whitened">
    /// Functions, one after another, whose penalty matrix is the identity. They are overwritten.
    /// </param>
    /// <param name="nominalSize">See <see cref="CurveBasis.NominalSize"/>.</param>
    /// <param name="keepAll">
    /// Keep directions that the rows barely see, at a small scale, instead of dropping them.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CurveBasis Rotate(
        Pieces pieces, PieceMoments moments, Span<double> line, Span<double> whitened, int nominalSize, bool keepAll)
    {
        int length = pieces.Length;
        int count = whitened.Length / length;
        Span<double> one = stackalloc double[length];
        Span<double> oneDual = stackalloc double[length];
        Span<double> lineDual = stackalloc double[length];
        for (int piece = 0; piece < pieces.Count; piece++)
            one[piece * pieces.Order] = 1;
        Normalize(one, oneDual, moments);
        RemoveComponent(line, one, oneDual);
        Normalize(line, lineDual, moments);

        // Projecting the functions first, not their Gram matrix, cancels half as many digits.
        var gram = new double[count * count];
        Span<double> dual = stackalloc double[length];
        for (int a = 0; a < count; a++)
        {
            Span<double> f = whitened.Slice(a * length, length);
            for (int again = 0; again < 2; again++)
            {
                RemoveComponent(f, one, oneDual);
                RemoveComponent(f, line, lineDual);
            }

            moments.Apply(f, dual);
            VectorKernels.AddProduct(whitened, dual, gram.AsSpan(a * count, a + 1));
            for (int b = 0; b < a; b++)
                gram[b * count + a] = gram[a * count + b];
        }

        (double[] values, double[] vectors) = count > 0 ? SymmetricEigen.Of(gram, count) : new SymmetricEigen([], []);
        double largest = count > 0 ? values[^1] : 0;
        int kept = 0;
        if (largest > 0 || double.IsNaN(largest))
            kept = keepAll ? count : count - Array.FindIndex(values, value => value >= SmallestKept * largest);

        double[] functions = new double[(1 + kept) * length];
        double[] roughness = new double[1 + kept];
        line.CopyTo(functions);
        roughness[0] = 1;
        for (int k = 1; k <= kept; k++)
        {
            double value = keepAll ? Math.Max(values[count - k], SmallestFloored * largest) : values[count - k];
            double scale = 1 / Math.Sqrt(value);
            roughness[k] = largest / value;
            Span<double> amounts = vectors.AsSpan((count - k) * count, count);
            foreach (ref double amount in amounts)
                amount *= scale;
            VectorKernels.AddRows(whitened, length, amounts, functions.AsSpan(k * length, length));
        }

        double slope = pieces.HasSeparateLine ? line[^1] : line[1] / (pieces.Axis?.Spread ?? 1);
        double mean = slope == 0 ? pieces.Center : pieces.Center - pieces.Evaluate(line, pieces.Center) / slope;
        return new CurveBasis(pieces, functions, roughness, mean, slope, nominalSize);
    }

    private static void Normalize(Span<double> f, Span<double> dual, PieceMoments moments)
    {
        moments.Apply(f, dual);
        double scale = 1 / Math.Sqrt(Math.Max(TensorPrimitives.Dot<double>(f, dual), LeastSquaredNorm));
        TensorPrimitives.Multiply(f, scale, f);
        TensorPrimitives.Multiply(dual, scale, dual);
    }

    private static void RemoveComponent(Span<double> f, ReadOnlySpan<double> unit, ReadOnlySpan<double> unitDual) =>
        VectorKernels.AddScaled(-TensorPrimitives.Dot(f, unitDual), unit, f);
}
