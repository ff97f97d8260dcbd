using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>
/// The eigendecomposition of a small symmetric matrix, by Householder reflections and implicit QL steps. It runs once
/// per feature and per Newton block, where MathNet's allocations and slow first calls were a tenth of a small or wide
/// fit.
/// </summary>
/// <param name="Values">Eigenvalues, rising.</param>
/// <param name="Vectors">The eigenvectors, one after another.</param>
internal readonly record struct SymmetricEigen(double[] Values, double[] Vectors)
{
    // The relative precision of a double.
    private const double Epsilon = 2.2e-16;

    // Lets a matrix of zeros be scaled like any other.
    private const double LeastScale = 1e-300;

    // After scaling, an entry this small counts as zero: its square is near underflow.
    private const double Negligible = 1e-100;
    private const double NegligibleSquare = 1e-200;

    // An eigenvalue takes two or three steps, so this bound only stops a matrix that holds NaN.
    private const int MostStepsPerValue = 60;

    // The eigenvectors of this size take 8 KB.
    private const int LargestOnStack = 32;

    /// <summary>Decomposes the square <paramref name="matrix"/>, and overwrites it with the eigenvectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SymmetricEigen Of(double[] matrix, int size)
    {
        // Features come in any unit, and the rotations square the entries.
        double scale = LeastScale;
        foreach (double entry in matrix)
            scale = Math.Abs(entry) > scale ? Math.Abs(entry) : scale;
        double perScale = 1 / scale;
        foreach (ref double entry in matrix.AsSpan())
            entry *= perScale;

        var values = new double[size];
        Span<double> off = stackalloc double[size];
        Span<double> basis = size <= LargestOnStack ? stackalloc double[size * size] : new double[size * size];
        Span<int> order = stackalloc int[size];
        for (int i = 0; i < size; i++)
            basis[i * size + i] = 1;
        Tridiagonalize(matrix, basis, values, off);
        Diagonalize(values, off, basis);
        for (int i = 0; i < size; i++)
        {
            int at = i;
            for (; at > 0 && values[order[at - 1]] > values[i]; at--)
                order[at] = order[at - 1];
            order[at] = i;
        }

        values.CopyTo(off);
        for (int i = 0; i < size; i++)
        {
            values[i] = off[order[i]] * scale;
            basis.Slice(order[i] * size, size).CopyTo(matrix.AsSpan(i * size));
        }

        return new SymmetricEigen(values, matrix);
    }

    // Each reflection I - v v' / h clears one row beyond its first entry past the diagonal, and is applied to the rows
    // of the basis too.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tridiagonalize(Span<double> a, Span<double> basis, Span<double> diagonal, Span<double> off)
    {
        int n = diagonal.Length;
        Span<double> work = stackalloc double[n];
        for (int k = 0; k < n; k++)
        {
            int rest = n - k - 1;
            Span<double> v = a.Slice(k * n + k + 1, rest);
            Span<double> p = work[..rest];
            double squares = Dot(v, v);
            diagonal[k] = a[k * n + k];
            off[k] = rest > 0 ? v[0] : 0;
            if (rest < 2 || squares < NegligibleSquare)
                continue;

            off[k] = -Math.CopySign(Math.Sqrt(squares), v[0]);
            double perH = 1 / (squares - off[k] * v[0]);
            v[0] -= off[k];
            for (int i = 0; i < rest; i++)
                p[i] = Dot(a.Slice((k + 1 + i) * n + k + 1, rest), v) * perH;
            VectorKernels.AddScaled(-Dot(p, v) * perH / 2, v, p);
            for (int i = 0; i < rest; i++)
            {
                Span<double> row = a.Slice((k + 1 + i) * n + k + 1, rest);
                for (int j = 0; j < row.Length; j++)
                    row[j] -= v[i] * p[j] + p[i] * v[j];
            }

            work.Clear();
            for (int i = 0; i < rest; i++)
                VectorKernels.AddScaled(v[i], basis.Slice((k + 1 + i) * n, n), work);
            for (int i = 0; i < rest; i++)
                VectorKernels.AddScaled(-v[i] * perH, work, basis.Slice((k + 1 + i) * n, n));
        }
    }

    // off[i] couples i and i + 1. Wilkinson's shift is chased up from the end of each unreduced block.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Diagonalize(Span<double> d, Span<double> off, Span<double> basis)
    {
        int n = d.Length;
        int top = 0;
        for (int steps = 0; top < n && steps < MostStepsPerValue * n; steps++)
        {
            int end = top;
            while (end < n - 1 && Math.Abs(off[end]) > Epsilon * (Math.Abs(d[end]) + Math.Abs(d[end + 1])) + Negligible)
                end++;
            if (end == top)
            {
                top++;
                continue;
            }

            double gap = (d[top + 1] - d[top]) / (2 * off[top]);
            double lead = d[end] - d[top] + off[top] / (gap + Math.CopySign(Math.Sqrt(gap * gap + 1), gap));
            double sin = 1;
            double cos = 1;
            double moved = 0;
            for (int i = end - 1; i >= top; i--)
            {
                double bulge = sin * off[i];
                double kept = cos * off[i];
                double length = Math.Sqrt(bulge * bulge + lead * lead);
                off[i + 1] = length;
                sin = length > 0 ? bulge / length : 0;
                cos = length > 0 ? lead / length : 1;

                double below = d[i + 1] - moved;
                double turn = (d[i] - below) * sin + 2 * cos * kept;
                moved = sin * turn;
                d[i + 1] = below + moved;
                lead = cos * turn - kept;
                Span<double> upper = basis.Slice(i * n, n);
                Span<double> lower = basis.Slice((i + 1) * n, n);
                for (int j = 0; j < upper.Length; j++)
                {
                    double first = upper[j];
                    double second = lower[j];
                    upper[j] = cos * first - sin * second;
                    lower[j] = sin * first + cos * second;
                }
            }

            d[top] -= moved;
            off[top] = lead;
            off[end] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }
}
