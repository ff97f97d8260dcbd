using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Benchmarks.Micro;

/// <summary>
/// The Gram kernel on one block of rows, packing included, beside as many multiply-adds done in registers alone. Only the upper
/// triangle counts as work, so one over the ratio is the kernel's share of the core's peak.
/// </summary>
public class GramBenchmarks
{
    private const int Rows = 4096, Columns = 502, Stride = Columns + GramAccumulator.RowSlack, DistinctRows = 64, Chains = 12;
    private const long MultiplyAdds = (long)Rows * Columns * (Columns + 1) / 2;

    private readonly GramAccumulator _gram = GramAccumulator.Create(single: false);
    private readonly double[] _rows = [.. Enumerable.Range(0, DistinctRows * Stride).Select(i => Math.Sin(i))];

    [Benchmark(Baseline = true)]
    public double Peak() => Vector512.IsHardwareAccelerated ? Spin<Simd512<double>, Vector512<double>>(_rows[1])
        : Vector256.IsHardwareAccelerated ? Spin<Simd256<double>, Vector256<double>>(_rows[1])
        : Spin<Simd128<double>, Vector128<double>>(_rows[1]);

    [Benchmark]
    public void Gram()
    {
        _gram.Reset(Columns, 0);
        for (int i = 0; i < Rows; i++)
            _gram.Add(_rows.AsSpan(i % DistinctRows * Stride, Stride), 1);
        _gram.Flush();
    }

    // Twelve independent chains cover the latency of two multiply-add pipes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Spin<TSimd, TVector>(double value)
        where TSimd : struct, ISimd<TVector, double>
        where TVector : struct
    {
        TVector x = TSimd.Broadcast(value), a = TSimd.Add(x, x), b = TSimd.Add(a, x), c = TSimd.Add(b, x), d = TSimd.Add(c, x), e = TSimd.Add(d, x), f = TSimd.Add(e, x);
        TVector g = TSimd.Add(f, x), h = TSimd.Add(g, x), i = TSimd.Add(h, x), j = TSimd.Add(i, x), k = TSimd.Add(j, x), l = TSimd.Add(k, x);
        for (long left = MultiplyAdds / (Chains * TSimd.Lanes); left > 0; left--)
        {
            (a, b, c, d) = (TSimd.MultiplyAdd(x, x, a), TSimd.MultiplyAdd(x, x, b), TSimd.MultiplyAdd(x, x, c), TSimd.MultiplyAdd(x, x, d));
            (e, f, g, h) = (TSimd.MultiplyAdd(x, x, e), TSimd.MultiplyAdd(x, x, f), TSimd.MultiplyAdd(x, x, g), TSimd.MultiplyAdd(x, x, h));
            (i, j, k, l) = (TSimd.MultiplyAdd(x, x, i), TSimd.MultiplyAdd(x, x, j), TSimd.MultiplyAdd(x, x, k), TSimd.MultiplyAdd(x, x, l));
        }

        TVector first = TSimd.Add(TSimd.Add(TSimd.Add(a, b), TSimd.Add(c, d)), TSimd.Add(e, f));
        return TSimd.Sum(TSimd.Add(first, TSimd.Add(TSimd.Add(TSimd.Add(g, h), TSimd.Add(i, j)), TSimd.Add(k, l))));
    }
}
