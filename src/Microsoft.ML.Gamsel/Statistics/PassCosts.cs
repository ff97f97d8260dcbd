using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Statistics.Splines;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>
/// What one label's cross products cost by each kernel, in nanoseconds as measured with 256-bit vectors. The figures
/// are fixed because results must not depend on a clock.
/// </summary>
/// <param name="Dense">By expanded columns.</param>
/// <param name="BySplines">By B-splines.</param>
internal readonly record struct PassCosts(double Dense, double BySplines)
{
    // For one row: an entry of the dense triangle, an expanded column, a level, and its products with one column.
    private const double DenseEntry = 0.045;
    private const double ExpandedColumn = 1;
    private const double DenseLevel = 25;
    private const double LevelEntry = 0.15;

    // For one row: a pair of quads, a level with a quad or another level, and a quad's sorting and writing.
    private const double QuadPair = 1.6;
    private const double LevelPair = 0.8;
    private const double StagedQuad = 15;

    // For an entry of a triangle of sums: its flushes in one stage, its memory, and its rotation to one column.
    private const double FlushedEntry = 1;
    private const double StoredEntry = 2;
    private const double RotatedEntry = 0.12;

    public double Least => Math.Min(Dense, BySplines);

    /// <param name="design">All of its columns are wanted.</param>
    /// <param name="rows">Their number.</param>
    /// <param name="parts">The folds that they are in, or 1.</param>
    public static PassCosts Of(Design design, double rows, int parts) => Of(GramPass.LayoutOf(design), rows, parts);

    /// <inheritdoc cref="Of(Design, double, int)"/>
    public static PassCosts Of(SplineLayout layout, double rows, int parts) => Of(layout, rows, parts, DenseEntry);

    /// <summary>Of a Hessian, for which the dense kernel has singles and skips the entries between unwanted columns.</summary>
    /// <param name="layout">Its columns.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="wanted">The share of the columns that are wanted.</param>
    public static PassCosts OfHessian(SplineLayout layout, double rows, double wanted) =>
        Of(layout, rows, parts: 1, DenseEntry / 2 * wanted * (2 - wanted));

    private static PassCosts Of(SplineLayout layout, double rows, int parts, double denseEntry)
    {
        double categories = layout.Levels.Count;
        double levelPairs = LevelPair * categories * categories / 2;
        double columns = layout.Plain.Sum(run => run.Raw < layout.LooseWidth ? run.Count : 0)
            + layout.Curves.Sum(curve => curve.Count);
        double dense = columns * (denseEntry * columns / 2 + ExpandedColumn + LevelEntry * categories);
        dense += DenseLevel * categories + levelPairs;
        double denseFixedCost = StoredEntry * columns * columns / 2 * parts;

        double quads = layout.LooseWidth / PieceSplines.PerRow + layout.Curves.Sum(curve => curve.Density);
        double byQuads = quads * (QuadPair * quads / 2 + StagedQuad + LevelPair * categories) + levelPairs;
        double splines = layout.FirstLevel - layout.LooseWidth;
        double entries = splines * (layout.Width - splines / 2);
        double stages = Math.Max(parts, rows / SplineKernel.StageRowsFor(layout));
        double meanSize = layout.Curves.Sum(curve => (double)curve.Count * curve.Splines.Width) / Math.Max(splines, 1);
        double stored = StoredEntry * layout.Width * layout.Width / 2;
        double fixedCost = entries * FlushedEntry * stages + (stored + entries * RotatedEntry * meanSize) * parts;
        return new PassCosts(rows * dense + denseFixedCost, rows * byQuads + fixedCost);
    }
}
