using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>
/// The raw columns whose cross products are added up in place of the design's. First come the loose ones, which every
/// row has: the constant, the response, separate lines, and any column with no cheaper form. Then come each curve's
/// B-splines, of which a row has four, and each category's levels, of which it has one.
/// </summary>
internal sealed class SplineLayout
{
    /// <summary>The raw column of the response. That of the constant is 0.</summary>
    public const int Response = 1;

    /// <summary>The loops take so many categories at once.</summary>
    public const int LevelsAtOnce = 4;

    // A tile's table has 32 bytes a column, and must leave room for the rows in a level-one cache of 32 KB.
    private const int TileColumns = 700;

    /// <param name="design">The groups.</param>
    /// <param name="runs">The columns that are wanted, with their slots. The constant has slot 0.</param>
    /// <param name="responseSlot">Null if the response is not wanted.</param>
    public SplineLayout(Design design, IEnumerable<ColumnRun> runs, int? responseSlot)
    {
        Plain.Add(new PlainRun(Slot: 0, Raw: 0, Count: 1, Scale: 1));
        if (responseSlot is int slot)
            Plain.Add(new PlainRun(slot, Response, Count: 1, Scale: 1));
        HasResponse = responseSlot is not null;
        Width = Response + 1;
        List<(ColumnRun Run, int FirstLoose)> curves = [];
        List<ColumnRun> levels = [];
        foreach (ColumnRun run in runs)
        {
            ColumnGroup group = design.Groups[run.Group];
            if (group.Indicators is not null)
                levels.Add(run);
            else if (run.Count >= PieceSplines.PerRow && group.Splines is { } column)
                curves.Add((run, AddLooseParts(group, column, run)));
            else
            {
                // Fewer columns than a quad cost less when they are loose.
                Loose.Add((group, run.First, run.Count, Width));
                Plain.Add(new PlainRun(run.Slot, Take(run.Count), run.Count, Scale: 1));
            }
        }

        Take(Padded(Width) - Width);
        LooseWidth = Width;
        foreach ((ColumnRun run, int firstLoose) in curves)
        {
            ColumnGroup group = design.Groups[run.Group];
            Curves.Add(new CurveRun(group.Splines!, run, Take(group.Splines!.Splines.Width), firstLoose, group.Density));
        }

        FirstLevel = Width;
        foreach (ColumnRun run in levels)
        {
            IIndicators columns = design.Groups[run.Group].Indicators!;
            Levels.Add((columns, Width));
            Plain.Add(new PlainRun(run.Slot, Take(columns.Size), columns.Size, columns.Scale));
        }

        FirstSpare = Width;
        Take(levels.Count > 0 ? LevelsAtOnce : 0);
        CutTiles();
    }

    public bool HasResponse { get; }

    /// <summary>The number of raw columns.</summary>
    public int Width { get; private set; }

    /// <summary>The number of loose ones, in whole quads.</summary>
    public int LooseWidth { get; }

    /// <summary>Where the levels start.</summary>
    public int FirstLevel { get; }

    /// <summary>A few columns after the levels, which take the products of rows that have none and are never read.</summary>
    public int FirstSpare { get; }

    /// <summary>The categories, and the fillers that round their number up for the loops.</summary>
    public int LevelStride => (Levels.Count + LevelsAtOnce - 1) / LevelsAtOnce * LevelsAtOnce;

    /// <summary>The groups' loose columns, from left to right.</summary>
    public List<(ColumnGroup Group, int First, int Count, int Raw)> Loose { get; } = [];

    public List<CurveRun> Curves { get; } = [];

    public List<(IIndicators Columns, int Raw)> Levels { get; } = [];

    /// <summary>The wanted columns that need no rotation.</summary>
    public List<PlainRun> Plain { get; } = [];

    /// <summary>Neighbouring curves, whose rows are written out together.</summary>
    public List<Tile> Tiles { get; } = [];

    /// <summary>A number of columns in whole quads.</summary>
    public static int Padded(int count) => (count + PieceSplines.PerRow - 1) / PieceSplines.PerRow * PieceSplines.PerRow;

    // A curve's separate line, and then its columns that the splines do not give. Returns where they start.
    private int AddLooseParts(ColumnGroup group, SplineColumn column, ColumnRun run)
    {
        int firstLoose = Take(column.HasSeparateLine ? 1 : 0);
        ReadOnlySpan<bool> isExpressed = column.Splines.IsExpressed.AsSpan(0, run.First + run.Count);
        int first = run.First;
        while (isExpressed[first..].IndexOf(false) is >= 0 and int skipped)
        {
            first += skipped;
            int count = isExpressed[first..].IndexOf(true) is >= 0 and int found ? found : isExpressed.Length - first;
            Loose.Add((group, first, count, Take(count)));
            first += count;
        }

        return firstLoose;
    }

    private int Take(int count)
    {
        Width += count;
        return Width - count;
    }

    private void CutTiles()
    {
        for (int first = 0; first < Curves.Count; first += Tiles[^1].Curves)
        {
            int last = first;
            while (last + 1 < Curves.Count && Curves[last + 1].End - Curves[first].Raw <= TileColumns)
                last++;
            Tiles.Add(new Tile(first, last + 1 - first, Curves[first].Raw, Curves[last].End - Curves[first].Raw));
        }
    }
}

/// <summary>Wanted columns that are raw ones times a scale.</summary>
internal readonly record struct PlainRun(int Slot, int Raw, int Count, double Scale);

/// <summary>Some curves in a row, and their raw columns.</summary>
internal readonly record struct Tile(int FirstCurve, int Curves, int Raw, int Width)
{
    /// <summary>The doubles before a row's quads, which hold a short for each one's start, and one more for the end.</summary>
    public int Header => SplineLayout.Padded((Curves * sizeof(short)) / sizeof(double) + 1);

    /// <summary>The doubles in a row.</summary>
    public int Stride => Header + Curves * PieceSplines.PerRow;
}
