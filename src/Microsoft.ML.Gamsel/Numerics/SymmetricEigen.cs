using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
            double squares = VectorKernels.Dot(v, v);
            diagonal[k] = a[k * n + k];
            off[k] = rest > 0 ? v[0] : 0;
            if (rest < 2 || squares < NegligibleSquare)
                continue;

            off[k] = -Math.CopySign(Math.Sqrt(squares), v[0]);
            double perH = 1 / (squares - off[k] * v[0]);
            v[0] -= off[k];
            Span<double> corner = a[((k + 1) * n + k + 1)..];
            p.Clear();
            VectorKernels.AddRows(corner, n, v, p);
            foreach (ref double entry in p)
                entry *= perH;
            VectorKernels.AddScaled(-VectorKernels.Dot(p, v) * perH / 2, v, p);
            for (int i = 0; i < rest; i++)
                SubtractTwo(v[i], p, p[i], v, corner.Slice(i * n, rest));

            work.Clear();
            VectorKernels.AddRows(basis[((k + 1) * n)..], n, v, work);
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
                Rotate(cos, sin, basis.Slice(i * n, n), basis.Slice((i + 1) * n, n));
            }

            d[top] -= moved;
            off[top] = lead;
            off[end] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(double cos, double sin, Span<double> upper, Span<double> lower)
    {
        Span<Vector<double>> uppers = MemoryMarshal.Cast<double, Vector<double>>(upper);
        Span<Vector<double>> lowers = MemoryMarshal.Cast<double, Vector<double>>(lower)[..uppers.Length];
        for (int j = 0; j < uppers.Length; j++)
            (uppers[j], lowers[j]) = (cos * uppers[j] - sin * lowers[j], sin * uppers[j] + cos * lowers[j]);
        for (int j = uppers.Length * Vector<double>.Count; j < upper.Length; j++)
            (upper[j], lower[j]) = (cos * upper[j] - sin * lower[j], sin * upper[j] + cos * lower[j]);
    }

    // row -= a x + b y. It is not fused, so that the two triangles round alike.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractTwo(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> row)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(row);
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x)[..vectors.Length];
        ReadOnlySpan<Vector<double>> ys = MemoryMarshal.Cast<double, Vector<double>>(y)[..vectors.Length];
        for (int j = 0; j < vectors.Length; j++)
            vectors[j] -= a * xs[j] + b * ys[j];
        for (int j = vectors.Length * Vector<double>.Count; j < row.Length; j++)
            row[j] -= a * x[j] + b * y[j];
    }
}
