using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// The space that a feature's basis functions live in. A function is a vector of <see cref="Length"/> numbers: the
/// coefficients of a <see cref="PiecewisePolynomial"/>, and last the slope of an added line x -
/// <paramref name="Center"/>. That line is used only on a compressed axis, where no polynomial is straight in x.
/// </summary>
internal sealed record Pieces(double[] Breaks, int Degree, double Center, Axis? Axis = null)
{
    /// <summary>A piece's number fits a byte, with one to spare for missing values.</summary>
    public const int MostBreaks = 254;

    internal int Count => Breaks.Length + 1;

    internal int Order => Degree + 1;

    internal int Length => Count * Order + 1;

    internal bool HasSeparateLine => Axis is { Compressed: true };

    /// <summary>The piece that holds a point of the axis, and the point's distance from the piece's origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Piece, double Distance) Locate(ReadOnlySpan<double> breaks, double t) =>
        PiecewisePolynomial.Locate(breaks, t);

    public double Origin(int piece) => Breaks[Math.Clamp(piece - 1, 0, Breaks.Length - 1)];

    /// <summary>Writes every piece's origin, and one more for the piece of missing values.</summary>
    public void WriteOrigins(Span<double> origins)
    {
        origins[0] = Breaks[0];
        origins[Count] = Breaks[0];
        Breaks.CopyTo(origins[1..]);
    }

    public double Evaluate(ReadOnlySpan<double> function, double x)
    {
        (int piece, double u) = Locate(Breaks, Axis?.Map(x) ?? x);
        double curve = PiecewisePolynomial.Horner(function.Slice(piece * Order, Order), u);
        return curve + function[Length - 1] * (x - Center);
    }

    /// <summary>Writes the function that is the axis itself, less a constant.</summary>
    public void WriteAxisLine(Span<double> function)
    {
        double middle = Breaks[Breaks.Length / 2];
        for (int piece = 0; piece < Count; piece++)
        {
            function[piece * Order] = Origin(piece) - middle;
            function[piece * Order + 1] = 1;
        }
    }

    /// <summary>A column's values on the axis. <see cref="Encode"/> must have run.</summary>
    public Span<float> Positions(RowBlock block, int column) =>
        Axis is null ? block.Values(column) : block.Rescaled(column);

    /// <summary>
    /// Stores beside each value of a column its piece, or <see cref="Count"/> for NaN, and its place on the axis.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encode(RowBlock block, int column)
    {
        Span<float> x = block.Values(column);
        Span<float> t = Positions(block, column);
        for (int i = 0; Axis is not null && i < x.Length; i++)
            t[i] = (float)Axis.Map(x[i]);

        Span<float> thresholds = stackalloc float[Breaks.Length];
        for (int k = 0; k < Breaks.Length; k++)
            thresholds[k] = (float)Breaks[k] >= Breaks[k] ? (float)Breaks[k] : float.BitIncrement((float)Breaks[k]);

        Span<byte> segments = block.Segments(column);
        int done = 0;
        int lanes = Vector<float>.Count;
        Vector<int> missing = Vector.Create(Count);
        for (; done + 4 * lanes <= t.Length; done += 4 * lanes)
        {
            Vector<float> t0 = Vector.Create<float>(t[done..]);
            Vector<float> t1 = Vector.Create<float>(t[(done + lanes)..]);
            Vector<float> t2 = Vector.Create<float>(t[(done + 2 * lanes)..]);
            Vector<float> t3 = Vector.Create<float>(t[(done + 3 * lanes)..]);
            Vector<int> s0 = ~Vector.Equals(t0, t0) & missing;
            Vector<int> s1 = ~Vector.Equals(t1, t1) & missing;
            Vector<int> s2 = ~Vector.Equals(t2, t2) & missing;
            Vector<int> s3 = ~Vector.Equals(t3, t3) & missing;
            foreach (float threshold in thresholds)
            {
                Vector<float> edge = Vector.Create(threshold);
                s0 -= Vector.GreaterThanOrEqual(t0, edge);
                s1 -= Vector.GreaterThanOrEqual(t1, edge);
                s2 -= Vector.GreaterThanOrEqual(t2, edge);
                s3 -= Vector.GreaterThanOrEqual(t3, edge);
            }

            Vector.AsVectorByte(Vector.Narrow(Vector.Narrow(s0, s1), Vector.Narrow(s2, s3))).CopyTo(segments[done..]);
        }

        for (; done < t.Length; done++)
            segments[done] = (byte)(float.IsNaN(t[done]) ? Count : Locate(Breaks, t[done]).Piece);
    }
}
