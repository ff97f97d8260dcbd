using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>
/// A basis laid out with its functions side by side, so that one row's columns are evaluated a vector at a time.
/// </summary>
internal sealed unsafe class ColumnTable
{
    private readonly Pieces _pieces;
    private readonly int _size;
    private readonly double[] _origins;

    // A row per piece and power, then those of the piece of missing values, then the separate line.
    private readonly double[] _table;

    /// <param name="curve">The basis.</param>
    /// <param name="shifts">What to take from each function; empty for nothing.</param>
    public ColumnTable(CurveBasis curve, ReadOnlySpan<double> shifts)
    {
        _pieces = curve.Pieces;
        _size = curve.Size;
        _origins = new double[curve.Pieces.Count + 1];
        _pieces.WriteOrigins(_origins);
        int lineRow = _origins.Length * _pieces.Order;
        _table = new double[(lineRow + 1) * _size + Vector<double>.Count];
        for (int k = 0; k < _size; k++)
        {
            ReadOnlySpan<double> function = curve.Function(k);
            for (int at = 0; at < function.Length - 1; at++)
                _table[at * _size + k] = function[at];
            _table[lineRow * _size + k] = function[^1];
            for (int piece = 0; !shifts.IsEmpty && piece < _origins.Length; piece++)
                _table[piece * _pieces.Order * _size + k] -= shifts[k];
        }
    }

    /// <summary>
    /// Writes some columns for the given entries of an encoded column, and zeros in the rest of their last vector.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Write(
        ReadOnlySpan<(int Entry, int Start)> entries,
        ReadOnlySpan<float> x,
        ReadOnlySpan<float> positions,
        ReadOnlySpan<byte> segments,
        int first,
        int count,
        Span<double> matrix)
    {
        nint size = _size;
        nint order = _pieces.Order;
        nint rows = entries.Length;
        Point* points = stackalloc Point[Panel.MostRows];
        fixed (double* table = _table, output = matrix[..(entries[^1].Start + count + Vector<double>.Count)])
        {
            for (int i = 0; i < rows; i++)
            {
                (int entry, int start) = entries[i];
                Point* point = points + i;
                point->Piece = table + segments[entry] * order * size + first;
                point->Target = output + start;
                point->Distance = float.IsNaN(x[entry])
                    ? 0
                    : VectorKernels.Widen(positions[entry]) - _origins[segments[entry]];
            }

            for (nint c = 0; c < count; c += Vector<double>.Count)
            {
                Vector<long> remaining = Vector.Create((long)(count - c));
                Vector<double> wanted = Vector.AsVectorDouble(Vector.LessThan(Vector<long>.Indices, remaining));
                if (order == 4)
                    WriteCubics(points, points + rows, c, size, wanted);
                else
                {
                    for (Point* point = points; point < points + rows; point++)
                    {
                        Vector<double> value = default;
                        for (nint power = order - 1; power >= 0; power--)
                            value = value * point->Distance + Vector.Load(point->Piece + power * size + c);
                        (value & wanted).Store(point->Target + c);
                    }
                }

                Vector<double> slopes = Vector.Load(table + _origins.Length * order * size + first + c) & wanted;
                for (int i = 0; _pieces.HasSeparateLine && i < rows; i++)
                {
                    float value = x[entries[i].Entry];
                    if (float.IsNaN(value))
                        continue;
                    double* target = points[i].Target + c;
                    (Vector.Load(target) + slopes * (VectorKernels.Widen(value) - _pieces.Center)).Store(target);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void WriteCubics(Point* point, Point* end, nint column, nint size, Vector<double> wanted)
    {
        nint one = column + size;
        nint two = one + size;
        nint three = two + size;
        for (; point < end; point++)
        {
            Vector<double> u = Vector.Create(point->Distance);
            double* piece = point->Piece;
            Vector<double> value = Vector.MultiplyAddEstimate(Vector.Load(piece + three), u, Vector.Load(piece + two));
            value = Vector.MultiplyAddEstimate(value, u, Vector.Load(piece + one));
            value = Vector.MultiplyAddEstimate(value, u, Vector.Load(piece + column));
            (value & wanted).Store(point->Target + column);
        }
    }

    private struct Point
    {
        public double* Piece;
        public double* Target;
        public double Distance;
    }
}
