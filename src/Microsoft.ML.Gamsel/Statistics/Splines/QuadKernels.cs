using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>Four neighbouring raw columns, over rows in which they are the only ones of their feature.</summary>
internal interface ILeader
{
    nint Count { get; }

    /// <summary>An entry's staged row. It may be asked of <see cref="SortedCurve.LookAhead"/> entries past the last.</summary>
    nint Row(nint entry);

    /// <summary>An entry's four values times its weight.</summary>
    Quad Weighted(nint entry);
}

/// <summary>The other side of a leader's products: what a staged row has in some later raw columns.</summary>
internal unsafe interface IFollowers
{
    /// <summary>Adds the quad times each of a row's values to the table's entry for its column.</summary>
    /// <param name="quad">The leader's.</param>
    /// <param name="row">The staged row.</param>
    /// <param name="coming">A row that will soon be needed.</param>
    /// <param name="table">A quad for each column.</param>
    void Add(Quad quad, nint row, nint coming, double* table);
}

/// <summary>
/// The inner loops of the cross products by B-splines. A leader's products go to a table of one aligned quad for each
/// later column, where no two stores partly overlap, and which is then transposed into four rows of the sums. A quad is
/// two vectors on a processor with 128 bits, and half of one with 512.
/// </summary>
internal static unsafe class QuadKernels
{
    /// <summary>Adds a leader's products to a table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Add<TLeader, TFollowers>(in TLeader givenLeader, in TFollowers givenFollowers, double* table)
        where TLeader : struct, ILeader
        where TFollowers : struct, IFollowers
    {
        // Copies, which the stores cannot alias.
        TLeader leader = givenLeader;
        TFollowers followers = givenFollowers;
        for (nint entry = 0; entry < leader.Count; entry++)
            followers.Add(leader.Weighted(entry), leader.Row(entry), leader.Row(entry + SortedCurve.LookAhead), table);
    }

    /// <summary>Moves a table's columns, in whole quads, to four rows of a matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Flush(double* table, int columns, Span<double> matrix, int stride)
    {
        fixed (double* first = matrix[..(3 * stride + SplineLayout.Padded(columns))])
        {
            for (double* sums = first; sums < first + columns; sums += PieceSplines.PerRow, table += 16)
            {
                (Quad a, Quad b, Quad c, Quad d) = Transpose(table);
                (Vector256.Load(sums) + a).Store(sums);
                (Vector256.Load(sums + stride) + b).Store(sums + stride);
                (Vector256.Load(sums + 2 * stride) + c).Store(sums + 2 * stride);
                (Vector256.Load(sums + 3 * stride) + d).Store(sums + 3 * stride);
                Quad.Zero.Store(table);
                Quad.Zero.Store(table + 4);
                Quad.Zero.Store(table + 8);
                Quad.Zero.Store(table + 12);
            }
        }
    }

    /// <summary>A piece's four splines at a position. A missing value is at its piece's origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad Evaluate(Quad* polynomials, double origin, float position)
    {
        Quad distance = Vector256.Create(VectorKernels.Widen(position) - origin);
        distance &= Vector256.Equals(distance, distance);
        Quad value = Vector256.MultiplyAddEstimate(polynomials[3], distance, polynomials[2]);
        value = Vector256.MultiplyAddEstimate(value, distance, polynomials[1]);
        return Vector256.MultiplyAddEstimate(value, distance, polynomials[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Quad, Quad, Quad, Quad) Transpose(double* t)
    {
        if (!Avx.IsSupported)
            return (Lane(t), Lane(t + 1), Lane(t + 2), Lane(t + 3));
        Quad lowOfEven = Vector256.Create(Vector128.Load(t), Vector128.Load(t + 8));
        Quad lowOfOdd = Vector256.Create(Vector128.Load(t + 4), Vector128.Load(t + 12));
        Quad highOfEven = Vector256.Create(Vector128.Load(t + 2), Vector128.Load(t + 10));
        Quad highOfOdd = Vector256.Create(Vector128.Load(t + 6), Vector128.Load(t + 14));
        return (
            Avx.UnpackLow(lowOfEven, lowOfOdd),
            Avx.UnpackHigh(lowOfEven, lowOfOdd),
            Avx.UnpackLow(highOfEven, highOfOdd),
            Avx.UnpackHigh(highOfEven, highOfOdd));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Quad Lane(double* t) => Vector256.Create(t[0], t[4], t[8], t[12]);
}

/// <summary>A curve's splines over the rows of one piece.</summary>
internal readonly unsafe struct PieceLeader(SortedCurve.Entry* entries, nint count, Quad* polynomials, double origin) : ILeader
{
    public nint Count => count;

    public nint Row(nint entry) => entries[entry].Row;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad Weighted(nint entry) =>
        QuadKernels.Evaluate(polynomials, origin, entries[entry].Position) * entries[entry].Weight;
}

/// <summary>Four loose columns, of a matrix that has the weights in it.</summary>
internal readonly unsafe struct LooseLeader(double* weighted, nint stride, nint count) : ILeader
{
    public nint Count => count;

    public nint Row(nint entry) => entry;

    public Quad Weighted(nint entry) => Vector256.Load(weighted + entry * stride);
}

/// <summary>A tile's rows. Each lists its quads from the last curve back, so a leader stops after its own.</summary>
/// <param name="rows">The rows, with their starts as places in the table.</param>
/// <param name="stride">See <see cref="Tile.Stride"/>.</param>
/// <param name="header">See <see cref="Tile.Header"/>.</param>
/// <param name="leastStart">That of the leader's own curve, or 0.</param>
internal readonly unsafe struct QuadFollowers(double* rows, nint stride, nint header, nint leastStart) : IFollowers
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Quad quad, nint row, nint coming, double* table)
    {
        short* starts = (short*)(rows + row * stride);
        double* values = rows + row * stride + header;
        nint ahead = (coming - row) * stride;
        QuadKernels.Prefetch((double*)starts + ahead);
        for (nint start = *starts; start >= leastStart; values += PieceSplines.PerRow)
        {
            // Every load comes before the stores, whose addresses it might otherwise wait for.
            Quad* sums = (Quad*)(table + start);
            starts++;
            start = *starts;
            QuadKernels.Prefetch(values + ahead);
            Quad first = Vector256.MultiplyAddEstimate(Vector256.Create(values[0]), quad, sums[0]);
            Quad second = Vector256.MultiplyAddEstimate(Vector256.Create(values[1]), quad, sums[1]);
            Quad third = Vector256.MultiplyAddEstimate(Vector256.Create(values[2]), quad, sums[2]);
            Quad fourth = Vector256.MultiplyAddEstimate(Vector256.Create(values[3]), quad, sums[3]);
            sums[0] = first;
            sums[1] = second;
            sums[2] = third;
            sums[3] = fourth;
        }
    }
}

/// <summary>Each row's levels, as columns of the table. See <see cref="StagedColumns.Levels"/>.</summary>
internal readonly unsafe struct LevelFollowers(int* levels, nint stride) : IFollowers
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Quad quad, nint row, nint coming, double* table)
    {
        QuadKernels.Prefetch(levels + coming * stride);
        int* end = levels + (row + 1) * stride;
        for (int* level = levels + row * stride; level < end; level += SplineLayout.LevelsAtOnce)
        {
            nint first = level[0], second = level[1], third = level[2], fourth = level[3];
            ((Quad*)table)[first] += quad;
            ((Quad*)table)[second] += quad;
            ((Quad*)table)[third] += quad;
            ((Quad*)table)[fourth] += quad;
        }
    }
}
