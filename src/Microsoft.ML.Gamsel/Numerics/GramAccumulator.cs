using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>Adds up the upper triangle of A'A as the rows of A arrive.</summary>
internal abstract class GramAccumulator
{
    /// <summary>Doubles past a row's end that <see cref="Add"/> may read. They must be finite.</summary>
    public const int RowSlack = 16;

    /// <param name="single">Multiply in single precision: twice as fast, and enough for a Newton step's Hessian.</param>
    public static GramAccumulator Create(bool single) => single ? Create<float>() : Create<double>();

    /// <summary>
    /// Starts a matrix of <paramref name="size"/> columns, of which those from <paramref name="firstColumn"/> on are
    /// wanted.
    /// </summary>
    public abstract void Reset(int size, int firstColumn);

    /// <summary>Adds one row of A, which is <paramref name="row"/> times <paramref name="scale"/>.</summary>
    public abstract void Add(ReadOnlySpan<double> row, double scale);

    /// <summary>Multiplies out the rows that are still waiting. Call it before reading.</summary>
    public abstract void Flush();

    /// <summary>
    /// Adds row <paramref name="i"/> of the result, from its diagonal or first wanted column on, to the same places of
    /// the target.
    /// </summary>
    public abstract void AddRowTo(int i, Span<double> target);

    private static GramAccumulator Create<T>()
        where T : unmanaged, INumber<T>
    {
        if (Vector512.IsHardwareAccelerated)
            return new GramAccumulator<Simd512<T>, Vector512<T>, T>();
        if (Vector256.IsHardwareAccelerated)
            return new GramAccumulator<Simd256<T>, Vector256<T>, T>();
        return new GramAccumulator<Simd128<T>, Vector128<T>, T>();
    }
}

/// <summary>
/// Rows are packed into strips one vector wide, so that a tile of 4 columns by 3 vectors reads contiguous memory and
/// keeps its 12 sums in registers, which even the 16 registers of AVX2 hold.
/// </summary>
internal sealed unsafe class GramAccumulator<TSimd, TVector, T> : GramAccumulator
    where TSimd : struct, ISimd<TVector, T>
    where TVector : struct
    where T : unmanaged, INumber<T>
{
    // Three strips of this many rows fill half of a level-one cache.
    private const int PanelRows = 128;

    // One spare row keeps the strips from all mapping to the same cache sets.
    private const int StripRows = PanelRows + 1;
    private const int TileRows = 4;

    private AlignedBuffer<T> _panel;
    private AlignedBuffer<T> _result;
    private int _size;
    private int _first;
    private int _origin;
    private int _stride;
    private int _rows;

    private static int TileColumns => 3 * TSimd.Lanes;

    public override void Reset(int size, int firstColumn)
    {
        _size = size;
        _first = firstColumn;
        _rows = 0;
        _origin = firstColumn / TSimd.Lanes * TSimd.Lanes;
        _stride = (size - _origin + TileColumns - 1) / TileColumns * TileColumns;
        _panel.Reserve((_origin + _stride + TileRows) * StripRows);
        _result.Reserve((size + TileRows) * _stride);
        _result.Span[..((size + TileRows) * _stride)].Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(ReadOnlySpan<double> row, double scale)
    {
        fixed (double* source = row[..(_size + RowSlack)])
        {
            T* target = _panel.Pointer + _rows * TSimd.Lanes;
            for (int j = 0; j < _size; j += TSimd.Lanes, target += StripRows * TSimd.Lanes)
            {
                if (typeof(T) == typeof(double))
                {
                    TVector values = TSimd.Load((T*)source + j);
                    TSimd.Store(TSimd.Multiply(values, TSimd.Broadcast(T.CreateTruncating(scale))), target);
                    continue;
                }

                for (int k = 0; k < TSimd.Lanes; k += 4)
                {
                    Vector128<double> low = Vector128.Load(source + j + k) * scale;
                    Vector128<double> high = Vector128.Load(source + j + k + 2) * scale;
                    Vector128.Narrow(low, high).Store((float*)target + k);
                }
            }
        }

        _rows++;
        if (_rows == PanelRows)
            Flush();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Flush()
    {
        T* panel = _panel.Pointer;
        for (int j = _origin; j < _size && _rows > 0; j += TileColumns)
        {
            for (int i = 0; i < Math.Min(j + TileColumns, _size); i += TileRows)
            {
                T* result = _result.Pointer + (nint)i * _stride + (j - _origin);
                Tile(Column(panel, i), Column(panel, i + 2), Column(panel, j), _rows, result, _stride);
            }
        }

        _rows = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddRowTo(int i, Span<double> target)
    {
        int from = Math.Max(i, _first);
        Span<T> source = _result.Span.Slice(i * _stride + from - _origin, _size - from);
        if (typeof(T) == typeof(double))
            VectorKernels.AddScaled(1, MemoryMarshal.Cast<T, double>(source), target[from..]);
        else
            VectorKernels.AddSingles(MemoryMarshal.Cast<T, float>(source), target[from..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T* Column(T* panel, int column) =>
        panel + (nint)(column / TSimd.Lanes) * StripRows * TSimd.Lanes + column % TSimd.Lanes;

    // The four left columns come as two pairs because a 128-bit strip of doubles holds only two.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile(T* a01, T* a23, T* b, int rows, T* result, nint stride)
    {
        TVector c00 = default, c01 = default, c02 = default;
        TVector c10 = default, c11 = default, c12 = default;
        TVector c20 = default, c21 = default, c22 = default;
        TVector c30 = default, c31 = default, c32 = default;
        for (T* end = b + rows * TSimd.Lanes; b < end; a01 += TSimd.Lanes, a23 += TSimd.Lanes, b += TSimd.Lanes)
        {
            TVector b0 = TSimd.Load(b);
            TVector b1 = TSimd.Load(b + StripRows * TSimd.Lanes);
            TVector b2 = TSimd.Load(b + 2 * StripRows * TSimd.Lanes);
            TVector a = TSimd.Broadcast(a01[0]);
            c00 = TSimd.MultiplyAdd(a, b0, c00);
            c01 = TSimd.MultiplyAdd(a, b1, c01);
            c02 = TSimd.MultiplyAdd(a, b2, c02);
            a = TSimd.Broadcast(a01[1]);
            c10 = TSimd.MultiplyAdd(a, b0, c10);
            c11 = TSimd.MultiplyAdd(a, b1, c11);
            c12 = TSimd.MultiplyAdd(a, b2, c12);
            a = TSimd.Broadcast(a23[0]);
            c20 = TSimd.MultiplyAdd(a, b0, c20);
            c21 = TSimd.MultiplyAdd(a, b1, c21);
            c22 = TSimd.MultiplyAdd(a, b2, c22);
            a = TSimd.Broadcast(a23[1]);
            c30 = TSimd.MultiplyAdd(a, b0, c30);
            c31 = TSimd.MultiplyAdd(a, b1, c31);
            c32 = TSimd.MultiplyAdd(a, b2, c32);
        }

        Accumulate(result, c00, c01, c02);
        Accumulate(result + stride, c10, c11, c12);
        Accumulate(result + 2 * stride, c20, c21, c22);
        Accumulate(result + 3 * stride, c30, c31, c32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(T* row, TVector first, TVector second, TVector third)
    {
        TSimd.Store(TSimd.Add(TSimd.Load(row), first), row);
        TSimd.Store(TSimd.Add(TSimd.Load(row + TSimd.Lanes), second), row + TSimd.Lanes);
        TSimd.Store(TSimd.Add(TSimd.Load(row + 2 * TSimd.Lanes), third), row + 2 * TSimd.Lanes);
    }
}
