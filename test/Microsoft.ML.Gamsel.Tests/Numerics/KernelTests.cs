using System.Numerics;
using System.Runtime.Intrinsics;
using CsCheck;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Tests.Numerics;

// A width that the processor lacks runs in software, so every width is tested on every machine.
public class KernelTests
{
    [Fact]
    public void Vector_kernels_of_every_width_agree_with_plain_loops()
    {
        CheckVectors<Simd512<double>, Vector512<double>>();
        CheckVectors<Simd256<double>, Vector256<double>>();
        CheckVectors<Simd128<double>, Vector128<double>>();
    }

    [Fact]
    public void Gram_tiles_of_every_width_and_precision_agree_with_plain_loops()
    {
        CheckGrams<double>(1e-11);
        CheckGrams<float>(1e-3);
    }

    [Fact]
    public void Radix_sort_agrees_with_a_comparison_sort() => Gen.Float.Where(value => !float.IsNaN(value))
        .Array[1, 300].Check(50, values =>
    {
        float[] expected = [.. values.Order()];
        RadixSort.Sort(values);
        Assert.Equal(expected, values);
    });

    private static double[] Draw(Random random, int length) => [.. Enumerable.Range(0, length).Select(_ => random.Normal())];

    private static void CheckVectors<TSimd, TVector>()
        where TSimd : struct, ISimd<TVector, double>
        where TVector : struct
    {
        var random = new Random(1);
        for (int n = 0; n < 70; n++)
        {
            // The target is longer than the input, to catch a write past the end.
            double[] r = Draw(random, n), y = Draw(random, n + 8), scaled = [.. y], line = [.. y];
            float[] x = [.. Draw(random, n).Select(value => value > 1 ? float.NaN : (float)value)];
            double[] centered = [.. x.Select(value => (float.IsNaN(value) ? 0.7 : value) - 0.2)];

            VectorKernels<TSimd, TVector>.AddScaled(1.5, r, scaled);
            VectorKernels<TSimd, TVector>.AddLine(x, 0.2, 0.7, -3, r, line);

            CheckMatrix<TSimd, TVector>(Draw(random, 14 * n), r, Draw(random, 1 + n % 14));
            Assert.Equal(centered.Zip(r, (a, b) => a * b).Sum(), VectorKernels<TSimd, TVector>.DotLine(x, 0.2, 0.7, r), 1e-12);
            Assert.All(scaled, (value, i) => Assert.Equal(y[i] + (i < n ? 1.5 * r[i] : 0), value, 1e-12));
            Assert.All(line, (value, i) => Assert.Equal(y[i] + (i < n ? -3 * r[i] * centered[i] : 0), value, 1e-12));
        }
    }

    private static void CheckMatrix<TSimd, TVector>(double[] a, double[] across, double[] down)
        where TSimd : struct, ISimd<TVector, double>
        where TVector : struct
    {
        int n = across.Length;
        double[] product = [.. down], rows = [.. across];
        MatrixKernels<TSimd, TVector>.AddProduct(a, across, product);
        MatrixKernels<TSimd, TVector>.AddRows(a, n, down, rows);
        Assert.All(product, (value, k) => Assert.Equal(down[k] + across.Select((x, i) => a[k * n + i] * x).Sum(), value, 1e-12));
        Assert.All(rows, (value, i) => Assert.Equal(across[i] + down.Select((x, k) => a[k * n + i] * x).Sum(), value, 1e-12));
    }

    private static void CheckGrams<T>(double tolerance)
        where T : unmanaged, INumber<T>
    {
        // Each is used again for every size, as the solver does.
        GramAccumulator[] widths =
        [
            new GramAccumulator<Simd512<T>, Vector512<T>, T>(),
            new GramAccumulator<Simd256<T>, Vector256<T>, T>(),
            new GramAccumulator<Simd128<T>, Vector128<T>, T>(),
        ];
        Gen.Select(Gen.Int[0, 300], Gen.Int[1, 70], Gen.Int[0, 140]).Check(25, sample =>
        {
            (int rows, int size, int first) = (sample.Item1, sample.Item2, sample.Item3 < sample.Item2 ? sample.Item3 : 0);
            var random = new Random(rows);
            double[][] a = [.. Enumerable.Range(0, rows).Select(_ => Draw(random, size + GramAccumulator.RowSlack))];
            foreach (GramAccumulator gram in widths)
            {
                gram.Reset(size, first);
                Array.ForEach(a, row => gram.Add(row, 0.5));
                gram.Flush();
            }

            for (int i = 0; i < size; i++)
            {
                double[] expected =
                    [.. Enumerable.Range(0, size).Select(j => j < Math.Max(i, first) ? 0 : a.Sum(row => 0.25 * row[i] * row[j]))];
                foreach (GramAccumulator gram in widths)
                {
                    var actual = new double[size];
                    gram.AddRowTo(i, actual);
                    Assert.InRange(expected.Zip(actual, (u, v) => Math.Abs(u - v)).Max(), 0, tolerance);
                }
            }
        });
    }
}
