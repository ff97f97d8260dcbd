using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>
/// The weighted cross products of [1, U, y] over some rows, as a square matrix by rows. They are plain sums, so those
/// of separate rows add up to those of all.
/// </summary>
/// <param name="columns">The number of columns of U.</param>
internal sealed class CrossProducts(int columns)
{
    public int Size { get; } = columns + 2;

    public double[] Values { get; } = new double[(columns + 2) * (columns + 2)];

    /// <summary>The weight of the rows.</summary>
    public double Weight => Values[0];

    public static long BytesFor(int columns) => sizeof(double) * (columns + 2L) * (columns + 2);

    public ReadOnlySpan<double> Row(int i) => Values.AsSpan(i * Size, Size);

    /// <summary>Takes in the rows of another.</summary>
    public void Add(CrossProducts other) => TensorPrimitives.Add<double>(Values, other.Values, Values);

    /// <summary>Turns these, which are of a part of some rows, into those of the rest.</summary>
    public void Complement(CrossProducts whole) => TensorPrimitives.Subtract<double>(whole.Values, Values, Values);

    /// <summary>Fills in the lower triangle, which a <see cref="CrossProductKernel"/> leaves out.</summary>
    public void Mirror() => Symmetric.MirrorUpper(Values, Size, 0, 0, Size);

    /// <summary>Writes the matrix times a vector, and returns the quadratic form.</summary>
    public double Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        product.Clear();
        int start = 0;
        while (vector[start..].IndexOfAnyExcept(0) is >= 0 and int zeros)
        {
            start += zeros;
            int count = vector[start..].IndexOf(0) is >= 0 and int found ? found : Size - start;
            VectorKernels.AddRows(Values.AsSpan(start * Size), Size, vector.Slice(start, count), product[..Size]);
            start += count;
        }

        return TensorPrimitives.Dot(vector, product);
    }

    /// <summary>Writes the upper triangle of the squared loss's Hessian per unit of weight, for some columns.</summary>
    /// <param name="wanted">The design's column in each slot; -1 for the bias.</param>
    /// <param name="firstSlot">Entries between two earlier slots are left alone.</param>
    /// <param name="hessian">By slots.</param>
    /// <param name="stride">The length of its rows.</param>
    public void WriteHessian(ReadOnlySpan<int> wanted, int firstSlot, Span<double> hessian, int stride)
    {
        double perWeight = 1 / Weight;
        for (int j = firstSlot; j < wanted.Length; j++)
        {
            ReadOnlySpan<double> row = Row(wanted[j] + 1);
            for (int i = 0; i <= j; i++)
                hessian[i * stride + j] = row[wanted[i] + 1] * perWeight;
        }
    }
}
