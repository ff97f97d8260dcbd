using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>
/// Symmetric positive definite matrices with three diagonals on each side, as cubic B-splines give. Entry (i, i + d) is
/// at <see cref="Width"/> i + d. Matrices and vectors end in three rows of zeros, so that no loop has a last case.
/// </summary>
internal static class Band
{
    public const int Width = 4;
    public const int Padding = 3;

    // A pivot that rounding has eaten is held here, which is a slight ridge on that direction.
    private const double LeastPivot = 1e-14;

    /// <summary>
    /// Overwrites a matrix with U'DU: the inverse of D on the diagonal, and the unit triangle U beside it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factor(Span<double> a)
    {
        // What the rows so far take from the next three: the upper triangle of a 3 by 3 block.
        double t00 = 0;
        double t01 = 0;
        double t02 = 0;
        double t11 = 0;
        double t12 = 0;
        double t22 = 0;
        for (int at = 0; at < a.Length - Padding * Width; at += Width)
        {
            double inverse = 1 / Math.Max(a[at] - t00, LeastPivot * a[at]);
            double b1 = a[at + 1] - t01;
            double b2 = a[at + 2] - t02;
            double b3 = a[at + 3];
            double u1 = b1 * inverse;
            double u2 = b2 * inverse;
            double u3 = b3 * inverse;
            a[at] = inverse;
            a[at + 1] = u1;
            a[at + 2] = u2;
            a[at + 3] = u3;
            t00 = t11 + u1 * b1;
            t01 = t12 + u1 * b2;
            t02 = u1 * b3;
            t11 = t22 + u2 * b2;
            t12 = u2 * b3;
            t22 = u3 * b3;
        }
    }

    /// <summary>Overwrites a right-hand side with the solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int i = 0; i < x.Length - Padding; i++)
        {
            for (int d = 1; d < Width; d++)
                x[i + d] -= factor[Width * i + d] * x[i];
        }

        for (int i = x.Length - Padding - 1; i >= 0; i--)
        {
            int at = Width * i;
            x[i] = x[i] * factor[at] - factor[at + 3] * x[i + 3] - factor[at + 2] * x[i + 2] - factor[at + 1] * x[i + 1];
        }
    }

    /// <summary>
    /// Writes the same diagonals of the inverse (Hutchinson and de Hoog), which are all that leverages need.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert(ReadOnlySpan<double> factor, Span<double> inverse)
    {
        // The inverse's entries among the next three rows: the upper triangle of a 3 by 3 block.
        double s11 = 0;
        double s12 = 0;
        double s13 = 0;
        double s22 = 0;
        double s23 = 0;
        double s33 = 0;
        for (int at = factor.Length - (Padding + 1) * Width; at >= 0; at -= Width)
        {
            double u1 = factor[at + 1];
            double u2 = factor[at + 2];
            double u3 = factor[at + 3];
            double s01 = -(u1 * s11 + u2 * s12 + u3 * s13);
            double s02 = -(u1 * s12 + u2 * s22 + u3 * s23);
            double s03 = -(u1 * s13 + u2 * s23 + u3 * s33);
            double s00 = factor[at] - (u1 * s01 + u2 * s02 + u3 * s03);
            inverse[at] = s00;
            inverse[at + 1] = s01;
            inverse[at + 2] = s02;
            inverse[at + 3] = s03;

            // The block moves up a row.
            s33 = s22;
            s23 = s12;
            s22 = s11;
            s13 = s02;
            s12 = s01;
            s11 = s00;
        }
    }

    /// <summary>The trace of the product of two matrices.</summary>
    public static double TraceOfProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int at = 0; at < a.Length; at += Width)
            sum += a[at] * b[at] + 2 * (a[at + 1] * b[at + 1] + a[at + 2] * b[at + 2] + a[at + 3] * b[at + 3]);
        return sum;
    }

    public static double Trace(double[] a) => a.Where((_, at) => at % Width == 0).Sum();
}
