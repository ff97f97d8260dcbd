using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>
/// Adds up the cross products of a layout's raw columns, at a cost per row that does not depend on the sizes of the
/// bases. Thousands of rows are staged at once and sorted by each curve's pieces. Threads take different leaders, whose
/// sums are apart, so their number changes no bit.
/// </summary>
internal sealed unsafe class SplineKernel : IDisposable
{
    // Every leader reads a tile's rows, so they should stay in the last cache. Within that bound more rows are better,
    // since each piece's table is flushed once a stage.
    private const int StageBytes = 5 << 20;
    private const int FewestStageRows = 1024;
    private const int MostStageRows = 1 << 15;

    // Fewer are too little work to be worth handing to a thread.
    private const int PanelsPerJob = 8;

    private const int CacheLine = 64;

    private readonly SplineLayout _layout;
    private readonly Workers _workers;
    private readonly RowStage _stage = new();
    private readonly StagedColumns _columns;
    private readonly SortedCurve[] _sorted;

    /// <param name="layout">The raw columns.</param>
    /// <param name="workers">Threads.</param>
    public SplineKernel(SplineLayout layout, Workers workers)
    {
        _layout = layout;
        _workers = workers;
        StageRows = StageRowsFor(layout);
        int capacity = StageRows + RowBlock.Capacity;
        _columns = new StagedColumns(layout, _stage, capacity);
        _sorted = [.. layout.Curves.Select(curve => new SortedCurve(curve.Column, capacity))];
    }

    /// <summary>A stage ends with the block that takes it to so many rows.</summary>
    public int StageRows { get; }

    private int LooseQuads => _layout.LooseWidth / PieceSplines.PerRow;

    private int PanelJobs => (_stage.PanelCount + PanelsPerJob - 1) / PanelsPerJob;

    public static int StageRowsFor(SplineLayout layout)
    {
        int doubles = layout.Tiles.Select(tile => tile.Stride).DefaultIfEmpty().Max() + layout.LooseWidth;
        return Math.Clamp(StageBytes / (sizeof(double) * doubles), FewestStageRows, MostStageRows);
    }

    /// <summary>Adds the rows of a fold, or all training rows for <see cref="RowBlock.NoFold"/>.</summary>
    public void Add(IEnumerable<WeightedRows> blocks, short fold, SplineSums sums)
    {
        foreach (WeightedRows rows in blocks.Where(rows => rows.MayHave(fold)))
        {
            _stage.Add(rows, fold);
            if (_stage.Count >= StageRows)
                AddStage(sums);
        }

        AddStage(sums);
    }

    public void Dispose()
    {
        _columns.Dispose();
        foreach (SortedCurve curve in _sorted)
            curve.Dispose();
    }

    private void AddStage(SplineSums sums)
    {
        if (_stage.Count > 0)
        {
            _workers.For(_sorted.Length + PanelJobs, Prepare);
            _workers.For(LooseQuads + _sorted.Length + _layout.Levels.Count, leader => AddLooseAndLevels(leader, sums));
            foreach (Tile tile in _layout.Tiles)
            {
                _workers.For(PanelJobs, job => ForPanels(job, panel => _columns.WriteTile(tile, panel)));
                _workers.For(LooseQuads + tile.FirstCurve + tile.Curves, leader => AddTile(leader, tile, sums));
            }
        }

        _stage.Clear();
    }

    private void Prepare(int job)
    {
        if (job < _sorted.Length)
        {
            _sorted[job].Sort(_stage);
            return;
        }

        ForPanels(job - _sorted.Length, _columns.WriteLoose);
        ForPanels(job - _sorted.Length, _columns.WriteLevels);
    }

    private void ForPanels(int job, Action<int> write)
    {
        for (int panel = job * PanelsPerJob; panel < Math.Min((job + 1) * PanelsPerJob, _stage.PanelCount); panel++)
            write(panel);
    }

    // Leaders are numbered through the loose quads, the curves and the categories.
    private void AddLooseAndLevels(int leader, SplineSums sums)
    {
        int category = leader - LooseQuads - _sorted.Length;
        if (category >= 0)
        {
            AddLevelPairs(category, sums.Levels[category]);
            return;
        }

        if (leader < LooseQuads)
        {
            int width = _layout.LooseWidth;
            int raw = leader * PieceSplines.PerRow;
            MatrixProduct.Add(
                _columns.WeightedLoose[raw..], 1, width, _columns.Loose, width,
                sums.Loose.From(raw, 0), sums.Loose.Stride, PieceSplines.PerRow, _stage.Count, width);
        }

        if (_layout.Levels.Count == 0)
            return;
        fixed (int* levels = _columns.Levels)
            Lead(leader, new LevelFollowers(levels, _layout.LevelStride), _layout.FirstLevel, 0, _layout.Width, sums);
    }

    private void AddTile(int leader, Tile tile, SplineSums sums)
    {
        int skipped = leader < LooseQuads ? 0 : Math.Max(_layout.Curves[leader - LooseQuads].Raw - tile.Raw, 0);
        fixed (double* rows = _columns.TileRows)
        {
            var followers = new QuadFollowers(rows, tile.Stride, tile.Header, skipped * PieceSplines.PerRow);
            Lead(leader, followers, tile.Raw, skipped, tile.Raw + tile.Width, sums);
        }
    }

    // The table is of the raw columns from first to end, of which the followers leave some at the start alone.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lead<TFollowers>(int leader, TFollowers followers, int first, int skipped, int end, SplineSums sums)
        where TFollowers : struct, IFollowers
    {
        int quads = end - first + PieceSplines.PerRow;
        using var rented = new Rented<double>(quads * PieceSplines.PerRow + CacheLine / sizeof(double));
        rented.Span.Clear();
        fixed (double* unaligned = rented.Span)
        {
            double* table = (double*)(((nint)unaligned + CacheLine - 1) & -CacheLine);
            double* used = table + skipped * PieceSplines.PerRow;
            int from = first + skipped;
            if (leader < LooseQuads)
            {
                int raw = leader * PieceSplines.PerRow;
                fixed (double* weighted = _columns.WeightedLoose)
                    QuadKernels.Add(new LooseLeader(weighted + raw, _layout.LooseWidth, _stage.Count), followers, table);
                QuadKernels.Flush(used, end - from, sums.Loose.From(raw, from), sums.Loose.Stride);
                return;
            }

            SortedCurve sorted = _sorted[leader - LooseQuads];
            PieceSplines splines = _layout.Curves[leader - LooseQuads].Splines;
            Band band = sums.Curves[leader - LooseQuads];
            fixed (SortedCurve.Entry* entries = sorted.Entries)
            fixed (Vector256<double>* polynomials = splines.Polynomials)
            {
                for (int piece = 0; piece < splines.PieceCount; piece++)
                {
                    int count = sorted.Firsts[piece + 1] - sorted.Firsts[piece];
                    if (count == 0)
                        continue;
                    Vector256<double>* own = polynomials + piece * PieceSplines.PerRow;
                    var rows = new PieceLeader(entries + sorted.Firsts[piece], count, own, splines.Origins[piece]);
                    QuadKernels.Add(rows, followers, table);
                    QuadKernels.Flush(used, end - from, band.From(band.First + splines.Starts[piece], from), band.Stride);
                }
            }
        }
    }

    // With itself and the later categories. They go in pairs, so that fewer loads wait for a store's address.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLevelPairs(int category, Band band)
    {
        nint stride = _layout.LevelStride;
        nint count = _layout.Levels.Count - category;
        nint first = band.First - _layout.FirstLevel;
        nint spare = _layout.FirstSpare - _layout.FirstLevel;
        nint width = _layout.LooseWidth;
        nint bandStride = band.Stride;
        fixed (int* levels = _columns.Levels)
        fixed (double* weights = _columns.WeightedLoose, sums = band.Values)
        {
            double* weight = weights;
            int* end = levels + _stage.Count * stride;
            for (int* own = levels + category; own < end; own += stride, weight += width)
            {
                if (*own >= spare)
                    continue;
                double* row = sums + (*own - first) * bandStride - first;
                double amount = *weight;
                nint c = 0;
                for (; c + 2 <= count; c += 2)
                {
                    nint one = own[c], other = own[c + 1];
                    row[one] += amount;
                    row[other] += amount;
                }

                if (c < count)
                    row[own[c]] += amount;
            }
        }
    }
}
