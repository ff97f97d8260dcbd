using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>A stage's raw columns, written out row by row. Threads may write different panels at once.</summary>
/// <param name="layout">The columns.</param>
/// <param name="stage">The rows.</param>
/// <param name="capacity">The most rows that the stage will have.</param>
internal sealed unsafe class StagedColumns(SplineLayout layout, RowStage stage, int capacity) : IDisposable
{
    private readonly Rented<double> _loose = new(capacity * layout.LooseWidth);
    private readonly Rented<double> _weightedLoose = new(capacity * layout.LooseWidth);
    private readonly Rented<int> _levels = new(capacity * layout.LevelStride);
    private readonly Rented<double> _tile = new(capacity * layout.Tiles.Select(tile => tile.Stride).DefaultIfEmpty().Max());

    public Span<double> Loose => _loose.Span;

    /// <summary>The loose columns times the rows' weights. So a row starts with its weight.</summary>
    public Span<double> WeightedLoose => _weightedLoose.Span;

    /// <summary>Each row's level in every category, counted from the first of all; a spare column for none.</summary>
    public Span<int> Levels => _levels.Span;

    /// <summary>The tile that was last written. See <see cref="QuadFollowers"/>.</summary>
    public Span<double> TileRows => _tile.Span;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void WriteLoose(int index)
    {
        int width = layout.LooseWidth;
        int stride = width + Panel.Slack;
        Panel panel = stage.PanelAt(index).Spread(stride, stackalloc int[RowBlock.Capacity]);
        using var expanded = new Rented<double>(panel.Rows.Length * stride);
        Span<double> matrix = expanded.Span;
        matrix.Clear();
        foreach ((ColumnGroup group, int first, int count, int raw) in layout.Loose)
            group.Expand(panel, first, count, matrix[raw..]);
        foreach (CurveRun curve in layout.Curves)
        {
            if (curve.Column.HasSeparateLine)
                curve.Column.ExpandLine(panel, matrix[curve.FirstLoose..]);
        }

        WeightedRows values = stage.ValuesOf(index);
        ReadOnlySpan<ushort> rows = panel.Rows;
        for (int i = 0; i < rows.Length; i++)
        {
            matrix[i * stride] = 1;
            matrix[i * stride + SplineLayout.Response] = layout.HasResponse ? values.Response[rows[i]] : 0;
        }

        Span<double> loose = Loose[(stage.FirstRowOf(index) * width)..];
        Span<double> weighted = WeightedLoose[(stage.FirstRowOf(index) * width)..];
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < width; j += PieceSplines.PerRow)
            {
                Vector256<double> quad = Vector256.Create<double>(matrix[(i * stride + j)..]);
                quad.CopyTo(loose[(i * width + j)..]);
                (quad * values.Weights[rows[i]]).CopyTo(weighted[(i * width + j)..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteLevels(int index)
    {
        Panel panel = stage.PanelAt(index);
        ReadOnlySpan<ushort> rows = panel.Rows;
        int stride = layout.LevelStride;
        fixed (int* levels = Levels.Slice(stage.FirstRowOf(index) * stride, rows.Length * stride))
        {
            for (int c = 0; c < stride; c++)
            {
                int spare = layout.FirstSpare - layout.FirstLevel + c % SplineLayout.LevelsAtOnce;
                ReadOnlySpan<float> codes = c < layout.Levels.Count ? layout.Levels[c].Columns.Codes(panel.Block) : [];
                int first = codes.IsEmpty ? 0 : layout.Levels[c].Raw - layout.FirstLevel;
                int* level = levels + c;
                foreach (ushort row in rows)
                {
                    int code = row < codes.Length ? float.ConvertToIntegerNative<int>(codes[row]) : -1;
                    *level = code < 0 ? spare : first + code;
                    level += stride;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void WriteTile(Tile tile, int index)
    {
        Panel panel = stage.PanelAt(index);
        nint stride = tile.Stride;
        Span<(int, int)> buffer = stackalloc (int, int)[Panel.MostRows + 1];
        Span<int> counts = stackalloc int[panel.Rows.Length];
        counts.Clear();

        // Clearing fetches the rows in order, which is far quicker than the scattered stores would.
        Span<double> memory = TileRows.Slice(stage.FirstRowOf(index) * tile.Stride, counts.Length * tile.Stride);
        memory.Clear();
        fixed (double* rows = memory)
        {
            for (int c = tile.FirstCurve + tile.Curves - 1; c >= tile.FirstCurve; c--)
            {
                CurveRun curve = layout.Curves[c];
                Append(curve, tile, panel.Block, panel.Entries(curve.Column.Column, buffer), counts, rows);
            }

            for (int i = 0; i < counts.Length; i++)
                ((short*)(rows + i * stride))[counts[i]] = -1;
        }
    }

    public void Dispose()
    {
        _loose.Dispose();
        _weightedLoose.Dispose();
        _levels.Dispose();
        _tile.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Append(
        CurveRun curve, Tile tile, RowBlock block, ReadOnlySpan<(int Entry, int Place)> entries, Span<int> counts, double* rows)
    {
        PieceSplines splines = curve.Splines;
        nint stride = tile.Stride;
        nint header = tile.Header;
        int first = curve.Raw - tile.Raw;
        int pieceCount = splines.PieceCount;
        fixed (float* positions = curve.Column.Positions(block))
        fixed (byte* segments = block.Segments(curve.Column.Column))
        fixed (int* starts = splines.Starts)
        fixed (double* origins = splines.Origins)
        fixed (Vector256<double>* polynomials = splines.Polynomials)
        {
            foreach ((int entry, int place) in entries)
            {
                nint piece = segments[entry];
                nint at = counts[place];
                double* row = rows + place * stride;
                ((short*)row)[at] = (short)((first + starts[piece]) * PieceSplines.PerRow);
                QuadKernels.Evaluate(polynomials + piece * PieceSplines.PerRow, origins[piece], positions[entry])
                    .Store(row + header + at * PieceSplines.PerRow);

                // The quad of a piece that is left out is overwritten by the next.
                counts[place] = (int)at + (piece < pieceCount ? 1 : 0);
            }
        }
    }
}
