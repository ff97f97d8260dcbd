using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>
/// The cross products of a layout's raw columns. They are kept in bands, for the loose columns, each curve and each
/// category, whose rows start at the band's own first column.
/// </summary>
internal sealed class SplineSums
{
    private readonly SplineLayout _layout;

    public SplineSums(SplineLayout layout)
    {
        _layout = layout;
        Loose = BandOf(0, layout.LooseWidth);
        Curves = [.. layout.Curves.Select(curve => BandOf(curve.Raw, curve.Splines.Width))];
        Levels = [.. layout.Levels.Select(level => BandOf(level.Raw, level.Columns.Size))];

        // Rows are added to a quad at a time, and the last may overhang.
        Band BandOf(int first, int rows)
        {
            int stride = layout.Width - first + PieceSplines.PerRow;
            return new Band(new double[rows * stride], first, stride);
        }
    }

    public Band Loose { get; }

    public Band[] Curves { get; }

    public Band[] Levels { get; }

    /// <summary>Adds the wanted columns' cross products to the upper triangle of a matrix by slots.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="stride">The length of its rows.</param>
    /// <param name="firstSlot">Entries between two earlier slots are left alone. A run starts there.</param>
    /// <param name="workers">Threads.</param>
    public void AddTo(Memory<double> matrix, int stride, int firstSlot, Workers workers) =>
        workers.For(Curves.Length + 1, job =>
        {
            var target = new Target(matrix.Span, stride, firstSlot);
            if (job < Curves.Length)
                AddCurve(job, target);
            else
                AddPlain(target);
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPlain(Target target)
    {
        foreach (PlainRun a in _layout.Plain)
        {
            Band band = a.Raw < _layout.LooseWidth ? Loose : Levels.First(levels => levels.First == a.Raw);
            foreach (PlainRun b in _layout.Plain)
            {
                if (b.Raw >= a.Raw)
                    target.Add(band.From(a.Raw, b.Raw), band.Stride, a.Scale * b.Scale, a.Slot, a.Count, b.Slot, b.Count);
            }
        }
    }

    // With the loose columns, the levels, itself and each later curve.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCurve(int index, Target target)
    {
        CurveRun own = _layout.Curves[index];
        int stride = own.Stride;
        int loose = _layout.LooseWidth;

        // A row for each loose column and each from its own on, of their products with its wanted columns.
        using var byRaw = new Rented<double>((loose + _layout.Width - own.Raw) * stride);
        byRaw.Span.Clear();
        Span<double> ownLoose = Loose.From(own.FirstLoose, 0);
        Rotate(own, Loose.From(0, own.Raw), Loose.Stride, 1, ownLoose, Loose.Stride, byRaw.Span[..(loose * stride)]);
        Span<double> ownLooseWithLater = own.LooseCount > 0 ? ownLoose[own.Raw..] : [];
        Rotate(own, Curves[index].Values, 1, Curves[index].Stride, ownLooseWithLater, Loose.Stride, RowsFrom(own.Raw));
        foreach (PlainRun plain in _layout.Plain)
            target.Add(RowsFrom(plain.Raw), stride, plain.Scale, plain.Slot, plain.Count, own.Slot, own.Count);

        using var both = new Rented<double>(own.Count * _layout.Curves.Max(curve => curve.Stride));
        for (int later = index; later < Curves.Length; later++)
        {
            CurveRun other = _layout.Curves[later];
            Span<double> block = both.Span[..(own.Count * other.Stride)];
            block.Clear();
            Rotate(other, RowsFrom(other.Raw), 1, stride, RowsFrom(other.FirstLoose), stride, block);
            target.Add(block, other.Stride, 1, own.Slot, own.Count, other.Slot, other.Count);
        }

        Span<double> RowsFrom(int raw) => byRaw.Span[((raw < own.Raw ? raw : raw - own.Raw + loose) * stride)..];
    }

    // Gives some columns a row each, of their products with a curve's wanted columns. Column i's product with spline k
    // is at i * down + k * across, and that with the curve's loose column k at i + k * looseAcross.
    private static void Rotate(
        CurveRun curve,
        ReadOnlySpan<double> withSplines,
        int down,
        int across,
        ReadOnlySpan<double> withLoose,
        int looseAcross,
        Span<double> result)
    {
        int stride = curve.Stride;
        int rows = result.Length / stride;
        int width = curve.Splines.Width;
        Span<double> ofLoose = curve.Rotation.AsSpan(width * stride);
        MatrixProduct.Add(withSplines, down, across, curve.Rotation, stride, result, stride, rows, width, stride);
        MatrixProduct.Add(withLoose, 1, looseAcross, ofLoose, stride, result, stride, rows, curve.LooseCount, stride);
    }

    private readonly ref struct Target(Span<double> matrix, int stride, int firstSlot)
    {
        private readonly Span<double> _matrix = matrix;

        // A block that lies below the diagonal goes to its mirror image.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> block, int blockStride, double scale, int top, int rows, int left, int columns)
        {
            for (int i = 0; i < rows && Math.Max(top, left) >= firstSlot; i++)
            {
                ReadOnlySpan<double> row = block.Slice(i * blockStride, columns);
                if (top <= left)
                {
                    int from = top == left ? i : 0;
                    VectorKernels.AddScaled(scale, row[from..], _matrix[((top + i) * stride + left + from)..]);
                    continue;
                }

                for (int j = 0; j < row.Length; j++)
                    _matrix[(left + j) * stride + top + i] += scale * row[j];
            }
        }
    }
}

/// <summary>Some rows of a matrix, from the column of the first one's diagonal on.</summary>
internal readonly record struct Band(double[] Values, int First, int Stride)
{
    public Span<double> From(int row, int column) => Values.AsSpan((row - First) * Stride + column - First);
}
