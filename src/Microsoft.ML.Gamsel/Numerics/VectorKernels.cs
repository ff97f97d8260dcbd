using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>The vector loops that the solver spends its time in, at the widest width that this processor has.</summary>
internal static class VectorKernels
{
    /// <summary>
    /// A single as a double. The cast compiles to an instruction that waits on its register's last use, which chains a
    /// loop's rows together.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Widen(float value) => Vector128.WidenLower(Vector128.CreateScalarUnsafe(value)).ToScalar();

    /// <summary>y += a x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double a, ReadOnlySpan<double> x, Span<double> y)
    {
        if (Vector512.IsHardwareAccelerated)
            VectorKernels<Simd512<double>, Vector512<double>>.AddScaled(a, x, y);
        else if (Vector256.IsHardwareAccelerated)
            VectorKernels<Simd256<double>, Vector256<double>>.AddScaled(a, x, y);
        else
            VectorKernels<Simd128<double>, Vector128<double>>.AddScaled(a, x, y);
    }

    /// <summary>The dot product, inlined for vectors so short that a call would cost more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
            sums += Vector.Create(x[i..]) * Vector.Create(y[i..]);
        double sum = Vector.Sum(sums);
        for (; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>y += A x, for the first rows of a small row-major A.</summary>
    public static void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y)
    {
        if (Vector256.IsHardwareAccelerated)
            MatrixKernels<Simd256<double>, Vector256<double>>.AddProduct(a, x, y);
        else
            MatrixKernels<Simd128<double>, Vector128<double>>.AddProduct(a, x, y);
    }

    /// <summary>y += A' x: the first rows of A, which start so far apart, each times its entry of x.</summary>
    public static void AddRows(ReadOnlySpan<double> a, int stride, ReadOnlySpan<double> x, Span<double> y)
    {
        if (Vector512.IsHardwareAccelerated && y.Length >= 4 * Vector512<double>.Count)
            MatrixKernels<Simd512<double>, Vector512<double>>.AddRows(a, stride, x, y);
        else if (Vector256.IsHardwareAccelerated)
            MatrixKernels<Simd256<double>, Vector256<double>>.AddRows(a, stride, x, y);
        else
            MatrixKernels<Simd128<double>, Vector128<double>>.AddRows(a, stride, x, y);
    }

    /// <summary>y += x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSingles(ReadOnlySpan<float> x, Span<double> y)
    {
        int i = 0;
        for (; i + 4 <= x.Length; i += 4)
        {
            Vector256<double> widened = Vector256.WidenLower(Vector128.Create(x[i..]).ToVector256Unsafe());
            (Vector256.Create<double>(y[i..]) + widened).CopyTo(y[i..]);
        }

        for (; i < x.Length; i++)
            y[i] += Widen(x[i]);
    }

    /// <summary>The sum of r (x - center), where a NaN in x stands for <paramref name="fill"/>.</summary>
    public static double DotLine(ReadOnlySpan<float> x, double center, double fill, ReadOnlySpan<double> r)
    {
        if (Vector512.IsHardwareAccelerated)
            return VectorKernels<Simd512<double>, Vector512<double>>.DotLine(x, center, fill, r);
        if (Vector256.IsHardwareAccelerated)
            return VectorKernels<Simd256<double>, Vector256<double>>.DotLine(x, center, fill, r);
        return VectorKernels<Simd128<double>, Vector128<double>>.DotLine(x, center, fill, r);
    }

    /// <summary>y += slope * scale * (x - center), where a NaN in x stands for <paramref name="fill"/>.</summary>
    public static void AddLine(
        ReadOnlySpan<float> x, double center, double fill, double slope, ReadOnlySpan<double> scale, Span<double> y)
    {
        if (Vector512.IsHardwareAccelerated)
            VectorKernels<Simd512<double>, Vector512<double>>.AddLine(x, center, fill, slope, scale, y);
        else if (Vector256.IsHardwareAccelerated)
            VectorKernels<Simd256<double>, Vector256<double>>.AddLine(x, center, fill, slope, scale, y);
        else
            VectorKernels<Simd128<double>, Vector128<double>>.AddLine(x, center, fill, slope, scale, y);
    }
}

/// <summary><see cref="VectorKernels"/> at one width.</summary>
internal static unsafe class VectorKernels<TSimd, TVector>
    where TSimd : struct, ISimd<TVector, double>
    where TVector : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(double a, ReadOnlySpan<double> x, Span<double> y)
    {
        fixed (double* px = x, py = y[..x.Length])
        {
            nint i = 0;
            nint n = x.Length;
            nint lanes = TSimd.Lanes;
            TVector factor = TSimd.Broadcast(a);
            for (; i + 2 * lanes <= n; i += 2 * lanes)
            {
                TSimd.Store(TSimd.MultiplyAdd(factor, TSimd.Load(px + i), TSimd.Load(py + i)), py + i);
                TSimd.Store(TSimd.MultiplyAdd(factor, TSimd.Load(px + i + lanes), TSimd.Load(py + i + lanes)), py + i + lanes);
            }

            for (; i + lanes <= n; i += lanes)
                TSimd.Store(TSimd.MultiplyAdd(factor, TSimd.Load(px + i), TSimd.Load(py + i)), py + i);
            for (; i < n; i++)
                py[i] += a * px[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DotLine(ReadOnlySpan<float> x, double center, double fill, ReadOnlySpan<double> r)
    {
        fixed (float* px = x)
        fixed (double* pr = r[..x.Length])
        {
            nint i = 0;
            nint n = x.Length;
            nint lanes = TSimd.Lanes;
            TVector shift = TSimd.Broadcast(-center);
            TVector filled = TSimd.Broadcast(fill);
            TVector first = default, second = default, third = default, fourth = default;
            for (; i + 4 * lanes <= n; i += 4 * lanes)
            {
                first = TSimd.MultiplyAdd(Centered(px + i, shift, filled), TSimd.Load(pr + i), first);
                second = TSimd.MultiplyAdd(Centered(px + i + lanes, shift, filled), TSimd.Load(pr + i + lanes), second);
                third = TSimd.MultiplyAdd(Centered(px + i + 2 * lanes, shift, filled), TSimd.Load(pr + i + 2 * lanes), third);
                fourth = TSimd.MultiplyAdd(Centered(px + i + 3 * lanes, shift, filled), TSimd.Load(pr + i + 3 * lanes), fourth);
            }

            for (; i + lanes <= n; i += lanes)
                first = TSimd.MultiplyAdd(Centered(px + i, shift, filled), TSimd.Load(pr + i), first);
            double sum = TSimd.Sum(TSimd.Add(TSimd.Add(first, second), TSimd.Add(third, fourth)));
            for (; i < n; i++)
                sum += pr[i] * ((float.IsNaN(px[i]) ? fill : px[i]) - center);
            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddLine(
        ReadOnlySpan<float> x, double center, double fill, double slope, ReadOnlySpan<double> scale, Span<double> y)
    {
        fixed (float* px = x)
        fixed (double* ps = scale[..x.Length], py = y[..x.Length])
        {
            nint i = 0;
            nint n = x.Length;
            nint lanes = TSimd.Lanes;
            TVector shift = TSimd.Broadcast(-center);
            TVector filled = TSimd.Broadcast(fill);
            TVector factor = TSimd.Broadcast(slope);
            for (; i + lanes <= n; i += lanes)
            {
                TVector centered = Centered(px + i, shift, filled);
                TVector scaled = TSimd.Multiply(factor, TSimd.Load(ps + i));
                TSimd.Store(TSimd.MultiplyAdd(centered, scaled, TSimd.Load(py + i)), py + i);
            }

            for (; i < n; i++)
                py[i] += slope * ps[i] * ((float.IsNaN(px[i]) ? fill : px[i]) - center);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Centered(float* x, TVector shift, TVector fill) =>
        TSimd.Add(TSimd.ReplaceNaN(TSimd.LoadSingles(x), fill), shift);
}
